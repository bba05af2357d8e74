<?xml version="1.0" encoding="UTF-8"?>
<!-- Identifiers (010, 035), agencies (801) and links (856). -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:variable name="countries" select="concat(
      ' DLC:US DNLM:US DNAL:US OCoLC:US CaOONL:CA CaQMBN:CA Uk:GB UkOxU:GB UkCU:GB StEdNL:GB WlAbNL:GB',
      ' FrPBN:FR GyFmDB:DE SzBeBN:CH SpMaBN:ES ItFiC:IT AuCNL:AU Nz:NZ RuMoRGB:RU ABA001:CZ ')"/>

  <xsl:template match="m:datafield" mode="identifier">
    <xsl:if test="contains('010 016 024 035', @tag)">
      <xsl:variable name="source" select="normalize-space(m:subfield[@code = '2'])"/>
      <xsl:variable name="is-isni" select="@tag = '024' and translate($source, 'ISN', 'isn') = 'isni'"/>
      <xsl:variable name="prefix">
        <xsl:choose>
          <xsl:when test="@tag = '010'">(DLC)</xsl:when>
          <xsl:when test="$is-isni or @tag = '035'"/>
          <xsl:when test="$source">(<xsl:value-of select="$source"/>)</xsl:when>
          <xsl:when test="@tag = '016' and @ind1 != '7'">(CaOONL)</xsl:when>
        </xsl:choose>
      </xsl:variable>
      <xsl:variable name="tag" select="substring('035010', 1 + 3 * $is-isni, 3)"/>
      <xsl:variable name="numbers" select="m:subfield[@code = 'a'][normalize-space()]"/>
      <xsl:variable name="cancelled" select="m:subfield[@code = 'z'][normalize-space()]"/>
      <!-- $a may not repeat, so each makes a field of its own. -->
      <xsl:for-each select="$numbers | $cancelled[1][not($numbers)]">
        <datafield tag="{$tag}" ind1=" " ind2=" ">
          <xsl:variable name="is-first" select="position() = 1"/>
          <xsl:for-each select=". | $cancelled[$is-first]">
            <xsl:sort select="@code"/>
            <subfield code="{@code}">
              <!-- An LCCN's inner blanks are part of it, and the closing one is padding. -->
              <xsl:value-of select="concat($prefix,
                  substring(., 1, string-length() - (substring(., string-length()) = ' ')))"/>
            </subfield>
          </xsl:for-each>
        </datafield>
      </xsl:for-each>
      <xsl:apply-templates mode="left"
          select="m:subfield[not(contains('az2', @code) or ../@tag = '024' and contains('01', @code))]"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="agencies">
    <xsl:param name="fixed"/>
    <xsl:variable name="agencies" select="m:datafield[@tag = '040']/m:subfield[contains('acd', @code)]"/>
    <!-- 003 names whoever issued the record under this number. -->
    <xsl:for-each select="$agencies[not(. = preceding-sibling::m:subfield[@code = 'd']) or @code != 'd']
        | m:controlfield[@tag = '003'][not(. = $agencies)]">
      <xsl:sort select="not(@code)"/>
      <xsl:variable name="agency" select="normalize-space()"/>
      <xsl:if test="$agency">
        <datafield tag="801" ind1=" " ind2="{substring(concat(translate(@code, 'acd', '012'), '3'), 1, 1)}">
          <xsl:choose>
            <xsl:when test="contains($countries, concat(' ', $agency, ':'))">
              <subfield code="a">
                <xsl:value-of select="substring(substring-after($countries, concat(' ', $agency, ':')), 1, 2)"/>
              </subfield>
            </xsl:when>
            <!-- An ISIL starts with its country. -->
            <xsl:when test="substring($agency, 3, 1) = '-' and not(translate(substring($agency, 1, 2), $upper, ''))">
              <subfield code="a"><xsl:value-of select="substring($agency, 1, 2)"/></subfield>
            </xsl:when>
          </xsl:choose>
          <subfield code="b"><xsl:value-of select="$agency"/></subfield>
          <xsl:variable name="date">
            <xsl:choose>
              <xsl:when test="@code = 'a' or @code = 'c'">
                <xsl:call-template name="date-entered"><xsl:with-param name="fixed" select="$fixed"/></xsl:call-template>
              </xsl:when>
              <!-- The date of a change is known only for the last one. -->
              <xsl:when test="not(following-sibling::m:subfield[@code = 'd'][last()] != .)">
                <xsl:value-of select="substring(ancestor::m:record[1]/m:controlfield[@tag = '005'], 1, 8)"/>
              </xsl:when>
            </xsl:choose>
          </xsl:variable>
          <xsl:if test="$date > 10000000"><subfield code="c"><xsl:value-of select="$date"/></subfield></xsl:if>
          <subfield code="2">marc21</subfield>
        </datafield>
      </xsl:if>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="m:subfield" mode="link">
    <xsl:choose>
      <xsl:when test="contains(., '://')">
        <datafield tag="856" ind1="{substring(' 4', 1 + starts-with(normalize-space(), 'http'), 1)}" ind2=" ">
          <subfield code="u"><xsl:value-of select="normalize-space()"/></subfield>
        </datafield>
      </xsl:when>
      <xsl:otherwise><xsl:apply-templates select="." mode="left"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
