<?xml version="1.0" encoding="UTF-8"?>
<!-- Punctuation, dates and the joining of subfields. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:variable name="upper" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZ'"/>
  <xsl:variable name="lower" select="'abcdefghijklmnopqrstuvwxyz'"/>
  <xsl:variable name="accents"
      select="'&#x300;&#x301;&#x302;&#x303;&#x304;&#x306;&#x307;&#x308;&#x30A;&#x30C;&#x323;&#x327;&#x328;&#x361;&#xFE20;&#xFE21;'"/>
  <xsl:variable name="long-initials" select="' Ch Dzh IA Ia IE Ie IU Iu Kh Ph Sh Th TS Ts Ya Yu Zh Дж Вл Jr Sr St '"/>

  <!-- The text without closing punctuation. The full stop of an initial stays, and so do those of "19..". -->
  <xsl:template name="bare">
    <xsl:param name="text" select="normalize-space()"/>
    <xsl:variable name="last" select="substring($text, string-length($text))"/>
    <xsl:choose>
      <xsl:when test="translate($last, ',;:/. ', '') or not($last)"><xsl:value-of select="$text"/></xsl:when>
      <xsl:when test="$last = '.'">
        <xsl:call-template name="full-stop"><xsl:with-param name="text" select="$text"/></xsl:call-template>
      </xsl:when>
      <!-- The recursion must end, however long a run of punctuation is. -->
      <xsl:when test="translate(substring($text, string-length($text) - 9), ',;:/. ', '')">
        <xsl:call-template name="bare">
          <xsl:with-param name="text" select="substring($text, 1, string-length($text) - 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:value-of select="$text"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="full-stop">
    <xsl:param name="text"/>
    <xsl:variable name="before" select="substring($text, 1, string-length($text) - 1)"/>
    <xsl:variable name="words" select="concat('    ',
        translate(substring($before, string-length($before) - 7), concat('-.(', $accents), '   '))"/>
    <xsl:variable name="end" select="substring($words, string-length($words) - 3)"/>
    <xsl:choose>
      <xsl:when test="substring($end, 3, 1) = ' ' and translate(substring($end, 4), ' 0123456789?)', '')
          or contains($long-initials, concat(substring($end, 2), ' ')) and substring($end, 2, 1) = ' '
          or contains($long-initials, concat($end, ' ')) and starts-with($end, ' ')
          or substring($before, string-length($before)) = '.'
             and not(translate(substring($text, string-length($text) - 2), '0123456789-.', ''))">
        <xsl:value-of select="$text"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="bare"><xsl:with-param name="text" select="$before"/></xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The same, and without brackets that enclose all of it or that another subfield opens or closes. -->
  <xsl:template name="unbracketed">
    <xsl:choose>
      <xsl:when test="contains(., ')') and not(translate(substring-after(., ')'), ',;:/. ', ''))
          and (starts-with(normalize-space(), '(') or not(contains(., '(')))">
        <xsl:value-of select="normalize-space(translate(substring-before(., ')'), '(', ''))"/>
      </xsl:when>
      <xsl:when test="starts-with(., '(') and not(contains(., ')'))">
        <xsl:call-template name="bare"><xsl:with-param name="text" select="normalize-space(substring(., 2))"/></xsl:call-template>
      </xsl:when>
      <xsl:otherwise><xsl:call-template name="bare"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="joined">
    <xsl:param name="parts"/>
    <xsl:param name="with" select="' '"/>
    <xsl:for-each select="$parts">
      <xsl:if test="position() > 1"><xsl:value-of select="$with"/></xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>

  <!-- An ISO 8601 or EDTF date as era (c before Christ, d after), YYYYMMDD, and ? if it is uncertain. -->
  <xsl:template match="m:subfield" mode="date">
    <xsl:variable name="text" select="translate(., '[{ ', '')"/>
    <xsl:variable name="first" select="substring-before(concat(translate($text, ',./]}T', '//////'), '/'), '/')"/>
    <xsl:variable name="digits" select="translate($first, 'Xxu-?~%', '   ')"/>
    <xsl:variable name="is-bc" select="starts-with($text, '-')"/>
    <xsl:variable name="date">
      <xsl:choose>
        <xsl:when test="translate($digits, '0123456789 ', '')"/>
        <!-- These standards count a year 0, so -0360 is 361 BC. -->
        <xsl:when test="$is-bc and string-length(normalize-space(substring($digits, 1, 4))) = 4">
          <xsl:value-of select="concat(format-number(substring($digits, 1, 4) + 1, '0000'), substring($digits, 5))"/>
        </xsl:when>
        <xsl:otherwise><xsl:value-of select="$digits"/></xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:value-of select="concat(substring('dc', 1 + $is-bc, 1), substring(concat($date, '        '), 1, 8),
        substring(' ?', 1 + (translate(., '?~%[,/', '') != . or not(string($date))), 1))"/>
  </xsl:template>
</xsl:stylesheet>
