<?xml version="1.0" encoding="UTF-8"?>
<!-- Headings (2XX), variants (4XX), related headings (5XX) and other forms (7XX), all by the same rules. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:template match="m:datafield" mode="entity">
    <xsl:choose>
      <xsl:when test="@tag &lt; 112 and m:subfield[@code = 't']">h</xsl:when>
      <xsl:when test="@tag = '100' and @ind1 = '3'">e</xsl:when>
      <xsl:when test="@tag = '100' and not(m:subfield[contains('vxyz', @code)])">a</xsl:when>
      <xsl:when test="@tag = '110' or @tag = '111'">b</xsl:when>
      <xsl:when test="@tag = '130'">f</xsl:when>
      <xsl:when test="@tag = '151' or @tag = '181'">c</xsl:when>
      <xsl:when test="@tag = '155' or @tag = '185'">l</xsl:when>
      <xsl:otherwise>j</xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- 880 holds another field in another script. The heading's becomes a 7XX. -->
  <xsl:template match="m:datafield" mode="other-script">
    <xsl:variable name="tag" select="substring(m:subfield[@code = '6'], 1, 3)"/>
    <xsl:choose>
      <xsl:when test="$tag > 99 and contains('1457', substring($tag, 1, 1))
          and contains($heading-kinds, concat(' ', substring($tag, 2)))">
        <xsl:apply-templates select="." mode="heading">
          <xsl:with-param name="tag" select="concat(translate(substring($tag, 1, 1), '1', '7'), substring($tag, 2))"/>
        </xsl:apply-templates>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="m:subfield" mode="left"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="m:datafield" mode="heading">
    <xsl:param name="tag" select="string(@tag)"/>
    <xsl:variable name="block" select="translate(substring($tag, 1, 1), '1', '2')"/>
    <xsl:variable name="kind" select="substring($tag, 2)"/>
    <xsl:variable name="words" select="m:subfield[translate(@code, '0123456789iw', '')][normalize-space()]"/>
    <xsl:choose>
      <xsl:when test="not($words)"><xsl:apply-templates select="m:subfield" mode="left"/></xsl:when>
      <xsl:when test="$kind &lt; 12 and $words/@code = 't'">
        <xsl:call-template name="name-and-title">
          <xsl:with-param name="block" select="$block"/>
          <xsl:with-param name="words" select="$words"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$kind = '00' and @ind1 != '3'">
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block, '00')"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="ind2" select="number(@ind1 = '1' or @ind1 = '2'
              or @ind1 != '0' and normalize-space(substring-after($words[@code = 'a'], ',')))"/>
          <xsl:with-param name="from" select="'abcdqjguvxyz'"/>
          <xsl:with-param name="to" select="'adcfgkcpjxzy'"/>
          <xsl:with-param name="once" select="'abdqu'"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$kind = '00'">
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block, '20')"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="from" select="'acdgvxyz'"/>
          <xsl:with-param name="to" select="'adfcjxzy'"/>
          <xsl:with-param name="once" select="'ad'"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$kind = '10'">
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block, '10')"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="ind1" select="0"/>
          <xsl:with-param name="ind2" select="2 - 2 * (@ind1 = '0') - (@ind1 = '1')"/>
          <xsl:with-param name="from" select="'abcdngvxyz'"/>
          <xsl:with-param name="to" select="'abefdcjxzy'"/>
          <xsl:with-param name="once" select="'acdn'"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$kind = '11'">
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block, '10')"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="ind1" select="1"/>
          <xsl:with-param name="ind2" select="2 - 2 * (@ind1 = '0') - (@ind1 = '1')"/>
          <xsl:with-param name="from" select="'acdenqgvxyz'"/>
          <xsl:with-param name="to" select="'aefbdbcjxzy'"/>
          <xsl:with-param name="once" select="'acdn'"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:when test="$kind = '30'">
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block, '30')"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="from" select="'ahnpfklgsmrodvxyz'"/>
          <xsl:with-param name="to" select="'abhiklmnqruwnjxzy'"/>
          <xsl:with-param name="once" select="'afklsro'"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="tag" select="concat($block,
              substring(concat(substring-after(' 51:15 81:15 55:80 85:80', concat($kind, ':')), '50'), 1, 2))"/>
          <xsl:with-param name="words" select="$words"/>
          <xsl:with-param name="from" select="'abvxyz'"/>
          <xsl:with-param name="to" select="'axjxzy'"/>
          <xsl:with-param name="once" select="'a'"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Each MARC 21 code in $from becomes the UNIMARC code at its place in $to. Those in $once may not repeat. -->
  <xsl:template name="plain-heading">
    <xsl:param name="tag"/>
    <xsl:param name="words"/>
    <xsl:param name="ind1" select="' '"/>
    <xsl:param name="ind2" select="' '"/>
    <xsl:param name="from"/>
    <xsl:param name="to"/>
    <xsl:param name="once"/>
    <xsl:variable name="used" select="$words[contains($from, @code)]
        [not(@code = preceding-sibling::*[normalize-space()]/@code and contains($once, @code))]"/>
    <xsl:variable name="has-more" select="count($used) != count(*)"/>
    <xsl:if test="$used">
      <datafield tag="{$tag}" ind1="{$ind1}" ind2="{$ind2}">
        <xsl:if test="$has-more"><xsl:call-template name="control-subfields"/></xsl:if>
        <xsl:for-each select="$used">
          <xsl:choose>
            <!-- A subdivision record (18X) has no $a of its own. -->
            <xsl:when test="@code != 'a' and (position() > 1 or substring(../@tag, 2, 1) != '8')">
              <subfield code="{translate(@code, $from, $to)}"><xsl:call-template name="unbracketed"/></subfield>
            </xsl:when>
            <xsl:when test="$tag mod 100 = 0 and substring-before(., ',') and translate(substring-after(., ','), ',;:/. ', '')">
              <subfield code="a"><xsl:value-of select="normalize-space(substring-before(., ','))"/></subfield>
              <subfield code="b">
                <xsl:call-template name="bare">
                  <xsl:with-param name="text" select="normalize-space(substring-after(., ','))"/>
                </xsl:call-template>
              </subfield>
            </xsl:when>
            <xsl:otherwise><subfield code="a"><xsl:call-template name="bare"/></subfield></xsl:otherwise>
          </xsl:choose>
        </xsl:for-each>
        <xsl:if test="$tag = '200' and not($used/@code = 'q')">
          <xsl:for-each select="(../*[@tag = '378']/*[@code = 'q'])[1]">
            <subfield code="g"><xsl:value-of select="normalize-space()"/></subfield>
          </xsl:for-each>
        </xsl:if>
        <xsl:if test="$has-more and substring(@tag, 2) &lt; 12"><xsl:apply-templates select="*" mode="relator"/></xsl:if>
      </datafield>
    </xsl:if>
    <xsl:if test="$has-more">
      <xsl:call-template name="left-in-heading">
        <xsl:with-param name="used" select="$used"/>
        <xsl:with-param name="takes-relators" select="substring(@tag, 2) &lt; 12"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="name-and-title">
    <xsl:param name="block"/>
    <xsl:param name="words"/>
    <xsl:variable name="is-meeting" select="substring(@tag, 2) = '11'"/>
    <xsl:variable name="parts"
        select="$words[not(contains('vxyz', @code) or @code = substring('ej', 1 + $is-meeting, 1))]"/>
    <xsl:variable name="title" select="$parts[@code = 't' or preceding-sibling::m:subfield/@code = 't']"/>
    <xsl:variable name="subdivisions" select="$words[contains('vxyz', @code)]"/>
    <datafield tag="{$block}40" ind1=" " ind2=" ">
      <xsl:call-template name="control-subfields"/>
      <xsl:call-template name="bare-subfield">
        <xsl:with-param name="code" select="'a'"/>
        <xsl:with-param name="parts" select="$parts[count(. | $title) != count($title)]"/>
      </xsl:call-template>
      <xsl:call-template name="bare-subfield">
        <xsl:with-param name="code" select="'t'"/>
        <xsl:with-param name="parts" select="$title"/>
      </xsl:call-template>
      <xsl:for-each select="$subdivisions">
        <xsl:call-template name="bare-subfield">
          <xsl:with-param name="code" select="translate(@code, 'vyz', 'jzy')"/>
          <xsl:with-param name="parts" select="."/>
        </xsl:call-template>
      </xsl:for-each>
    </datafield>
    <xsl:call-template name="left-in-heading"><xsl:with-param name="used" select="$parts | $subdivisions"/></xsl:call-template>
  </xsl:template>

  <xsl:template name="bare-subfield">
    <xsl:param name="code"/>
    <xsl:param name="parts"/>
    <xsl:if test="$parts">
      <xsl:variable name="text">
        <xsl:call-template name="joined"><xsl:with-param name="parts" select="$parts"/></xsl:call-template>
      </xsl:variable>
      <subfield code="{$code}">
        <xsl:call-template name="bare"><xsl:with-param name="text" select="string($text)"/></xsl:call-template>
      </subfield>
    </xsl:if>
  </xsl:template>

  <!-- 378 $q counts as converted if it became the heading's $g, or if the heading already says the same. -->
  <xsl:template match="m:datafield" mode="fuller-name">
    <xsl:variable name="person" select="../m:datafield[@tag = '100'][@ind1 != '3'][not(m:subfield/@code = 't')]"/>
    <xsl:variable name="taken" select="($person/m:subfield[@code = 'q'] | ../m:datafield[@tag = '378']/m:subfield[@code = 'q'])[1]"/>
    <xsl:apply-templates select="m:subfield[not(@code = 'q' and $person and contains($taken, normalize-space()))]" mode="left"/>
  </xsl:template>
</xsl:stylesheet>
