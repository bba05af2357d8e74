<?xml version="1.0" encoding="UTF-8"?>
<!-- Headings (2XX), variants (4XX), related headings (5XX) and other forms (7XX), all by the same rules. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <!-- For each kind of heading: UNIMARC's last two digits, MARC 21's codes, UNIMARC's codes for them,
       and the MARC 21 codes that may occur only once. -->
  <xsl:variable name="heading-rules" select="concat(
      ' 00:00,abcdqjgu,adcfgkcp,abdqu; family:20,acdg,adfc,ad;',
      ' 10:10,abcdng,abefdc,acdn; 11:10,acdenqg,aefbdbc,acdn;',
      ' 30:30,ahnpfklgsmrod,abhiklmnqruwn,afklsro; 51:15,a,a,a; 81:15,a,a,a; 55:80,a,a,a; 85:80,a,a,a; 50:50,ab,ax,a;')"/>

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
      <xsl:otherwise>
        <xsl:call-template name="plain-heading">
          <xsl:with-param name="block" select="$block"/>
          <xsl:with-param name="kind" select="$kind"/>
          <xsl:with-param name="words" select="$words"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="plain-heading">
    <xsl:param name="block"/>
    <xsl:param name="kind"/>
    <xsl:param name="words"/>
    <xsl:variable name="key">
      <xsl:choose>
        <xsl:when test="$kind = '00' and @ind1 = '3'">family</xsl:when>
        <xsl:when test="contains('47 48 62 80 82', $kind)">50</xsl:when>
        <xsl:otherwise><xsl:value-of select="$kind"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:variable name="rule" select="substring-before(substring-after($heading-rules, concat(' ', $key, ':')), ';')"/>
    <xsl:variable name="digits" select="substring($rule, 1, 2)"/>
    <xsl:variable name="from" select="concat(substring-before(substring($rule, 4), ','), 'vxyz')"/>
    <xsl:variable name="to" select="concat(substring($rule, string-length($from) + 1, string-length($from) - 4), 'jxzy')"/>
    <xsl:variable name="once" select="substring($rule, 2 * string-length($from) - 2)"/>
    <xsl:variable name="used" select="$words[contains($from, @code)]
        [not(contains($once, @code) and @code = preceding-sibling::m:subfield[normalize-space()]/@code)]"/>
    <xsl:variable name="has-more" select="count($used) != count(m:subfield)"/>
    <xsl:variable name="indicators">
      <xsl:choose>
        <xsl:when test="$digits = '00'">
          <xsl:value-of select="concat(' ', number(@ind1 = '1' or @ind1 = '2'
              or @ind1 != '0' and normalize-space(substring-after($used[@code = 'a'], ','))))"/>
        </xsl:when>
        <xsl:when test="$digits = '10'">
          <xsl:value-of select="concat(number($kind = '11'), 2 - 2 * (@ind1 = '0') - (@ind1 = '1'))"/>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="'  '"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:if test="$used">
      <datafield tag="{$block}{$digits}" ind1="{substring($indicators, 1, 1)}" ind2="{substring($indicators, 2)}">
        <xsl:if test="$has-more"><xsl:call-template name="control-subfields"/></xsl:if>
        <xsl:for-each select="$used">
          <xsl:choose>
            <xsl:when test="@code = 'a' and $digits = '00'"><xsl:call-template name="personal-name"/></xsl:when>
            <!-- A subdivision record (18X) has no $a of its own. -->
            <xsl:when test="@code = 'a' or $kind > 79 and position() = 1">
              <subfield code="a">
                <xsl:call-template name="bare"><xsl:with-param name="text" select="normalize-space()"/></xsl:call-template>
              </subfield>
            </xsl:when>
            <xsl:otherwise>
              <subfield code="{translate(@code, $from, $to)}">
                <xsl:call-template name="unbracketed"><xsl:with-param name="text" select="normalize-space()"/></xsl:call-template>
              </subfield>
            </xsl:otherwise>
          </xsl:choose>
        </xsl:for-each>
        <xsl:if test="$block = '2' and $digits = '00' and not($used/@code = 'q')">
          <xsl:for-each select="(../m:datafield[@tag = '378']/m:subfield[@code = 'q'])[1]">
            <subfield code="g"><xsl:value-of select="normalize-space()"/></subfield>
          </xsl:for-each>
        </xsl:if>
        <xsl:if test="$has-more and $digits &lt; 21"><xsl:apply-templates select="m:subfield" mode="relator"/></xsl:if>
      </datafield>
    </xsl:if>
    <xsl:if test="$has-more">
      <xsl:call-template name="left-in-heading">
        <xsl:with-param name="used" select="$used"/>
        <xsl:with-param name="takes-relators" select="$digits &lt; 21"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="personal-name">
    <xsl:variable name="name">
      <xsl:call-template name="bare"><xsl:with-param name="text" select="normalize-space()"/></xsl:call-template>
    </xsl:variable>
    <xsl:variable name="entry" select="normalize-space(substring-before($name, ','))"/>
    <xsl:choose>
      <xsl:when test="$entry">
        <subfield code="a"><xsl:value-of select="$entry"/></subfield>
        <subfield code="b"><xsl:value-of select="normalize-space(substring-after($name, ','))"/></subfield>
      </xsl:when>
      <xsl:otherwise><subfield code="a"><xsl:value-of select="$name"/></subfield></xsl:otherwise>
    </xsl:choose>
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
