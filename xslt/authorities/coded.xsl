<?xml version="1.0" encoding="UTF-8"?>
<!-- The leader and the coded data (1XX). 008 is counted from 0 and XPath from 1: 008/33 is substring($fixed, 34, 1). -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:variable name="scripts" select="concat(
      ' ukr:ca0 rus:ca0 bel:ca0 bul:ca0 mac:ca0 srp:ca0 kaz:ca0 kir:ca0 tgk:ca0 tat:ca0 bak:ca0 chv:ca0 mon:ca0',
      ' chu:ca0 jpn:da0 chi:ea0 ara:fa1 per:fa1 urd:fa1 gre:ga0 grc:ga0 heb:ha1 yid:ha1 tha:ia0 hin:ja0 san:ja0',
      ' kor:ka0 tam:la0 geo:ma0 arm:mb0')"/>
  <xsl:variable name="thesauri" select="' a:lc b:lcch c:mesh d:nal k:cae r:aat s:sears v:rvm '"/>
  <xsl:variable name="female" select="' female females woman women 2 weiblich féminin жіноча женский '"/>
  <xsl:variable name="male" select="' male males man men 1 männlich masculin чоловіча мужской '"/>

  <xsl:template name="leader">
    <xsl:param name="fixed"/>
    <xsl:param name="entity"/>
    <xsl:variable name="status" select="substring(concat(substring(m:leader, 6, 1), 'n'), 1, 1)"/>
    <xsl:variable name="kind" select="substring($fixed, 10, 1)"/>
    <leader>
      <xsl:value-of select="concat('00000', substring('ncd', 1 + contains('ac', $status) + 2 * contains('dosx', $status), 1),
          substring('xyz', 1 + ($kind = 'c') + 2 * ($kind = 'b'), 1), '  ', substring(concat($entity, ' '), 1, 1),
          '2200000', substring(' 3', 1 + (substring(m:leader, 18, 1) = 'o'), 1), '  450 ')"/>
    </leader>
  </xsl:template>

  <!-- MARC began in the 1960s, which settles the century. -->
  <xsl:template name="date-entered">
    <xsl:param name="fixed"/>
    <xsl:choose>
      <xsl:when test="translate(substring($fixed, 1, 6), '123456789', '000000000') = '000000'">
        <xsl:value-of select="concat(20 - (substring($fixed, 1, 2) >= 60), substring($fixed, 1, 6))"/>
      </xsl:when>
      <xsl:otherwise>
        <xsl:value-of select="substring(concat(ancestor-or-self::m:record[1]/m:controlfield[@tag = '005'], '        '), 1, 8)"/>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="cataloguing-language">
    <xsl:variable name="record" select="ancestor-or-self::m:record[1]"/>
    <xsl:variable name="stated"
        select="($record/m:datafield[@tag = '040']/m:subfield[@code = 'b'][string-length(normalize-space()) = 3])[1]"/>
    <xsl:variable name="code" select="substring($record/m:controlfield[@tag = '008'], 9, 1)"/>
    <xsl:choose>
      <xsl:when test="$stated"><xsl:value-of select="translate(normalize-space($stated), $upper, $lower)"/></xsl:when>
      <xsl:when test="$code = 'b' or $code = 'e'">eng</xsl:when>
      <xsl:when test="$code = 'f'">fre</xsl:when>
      <xsl:otherwise><xsl:value-of select="$language"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="coded-data">
    <xsl:param name="fixed"/>
    <xsl:param name="entity"/>
    <xsl:param name="fields"/>
    <!-- Positions that a short 008 lacks read as the fill character. -->
    <xsl:variable name="codes" select="concat($fixed, '||||||||||||||||||||||||||||||||||||||||')"/>
    <xsl:variable name="source" select="$fields[@tag = '040']/m:subfield"/>
    <xsl:variable name="stated" select="$source[@code = 'b'][string-length(normalize-space()) = 3][1]"/>
    <xsl:variable name="lang"><xsl:call-template name="cataloguing-language"/></xsl:variable>
    <datafield tag="100" ind1=" " ind2=" ">
      <subfield code="a">
        <xsl:call-template name="date-entered"><xsl:with-param name="fixed" select="$fixed"/></xsl:call-template>
        <xsl:value-of select="concat(
            substring(concat(substring-after(' c:c d:c n:x', concat(substring($codes, 34, 1), ':')), 'a'), 1, 1),
            $lang,
            substring(concat(substring-after('a:a b:b c:d d:d e:b f:f g:f', concat(substring($codes, 8, 1), ':')), 'y'), 1, 1),
            '50      ',
            substring(concat(substring-after($scripts, concat(' ', $lang, ':')), 'ba0'), 1, 3))"/>
      </subfield>
    </datafield>
    <xsl:if test="$fields[@tag > 40]">
      <xsl:apply-templates select="$fields[@tag = '377']" mode="languages"/>
      <xsl:call-template name="main-dates">
        <xsl:with-param name="dates" select="$fields[@tag = '046']/m:subfield"/>
      </xsl:call-template>
    </xsl:if>
    <xsl:if test="contains('ab', substring($codes, 16, 1))">
      <datafield tag="106" ind1=" " ind2=" ">
        <subfield code="a">
          <xsl:value-of select="(substring($codes, 16, 1) = 'b') + 2 * (substring($codes, 15, 2) = 'ba')"/>
        </subfield>
      </datafield>
    </xsl:if>
    <xsl:call-template name="person">
      <xsl:with-param name="genders" select="$fields[@tag = '375']/m:subfield"/>
      <xsl:with-param name="entity" select="$entity"/>
      <xsl:with-param name="differentiated" select="substring($codes, 33, 1)"/>
    </xsl:call-template>
    <!-- "Not a government body" is said only of bodies and places, and "not a series" only of titles. -->
    <xsl:if test="contains('fslcmioazu', substring($codes, 29, 1))
        or ($entity = 'b' or $entity = 'c') and substring($codes, 29, 1) = ' '">
      <datafield tag="150" ind1=" " ind2=" ">
        <subfield code="a"><xsl:value-of select="translate(substring($codes, 29, 1), 'fslcmioa ', 'abdeefhzy')"/></subfield>
      </datafield>
    </xsl:if>
    <xsl:call-template name="rules">
      <xsl:with-param name="codes" select="$codes"/>
      <xsl:with-param name="source" select="$source"/>
      <xsl:with-param name="lang" select="$lang"/>
    </xsl:call-template>
    <xsl:if test="contains('abcz', substring($codes, 13, 1))
        or ($entity = 'f' or $entity = 'h') and substring($codes, 13, 1) = 'n'">
      <datafield tag="154" ind1=" " ind2=" ">
        <subfield code="a"><xsl:value-of select="translate(substring($codes, 13, 1), 'n', 'x')"/></subfield>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="$fields[@tag = '043']" mode="areas"/>
    <xsl:apply-templates mode="left"
        select="$source[not(contains('acdef', @code))][count(. | $stated) != count($stated)]"/>
  </xsl:template>

  <xsl:template match="m:datafield" mode="languages">
    <xsl:variable name="used" select="m:subfield[@code = 'a'] | m:subfield[@code = '2'][1][../m:subfield/@code = 'a']"/>
    <xsl:if test="$used">
      <datafield tag="101" ind1=" " ind2="{substring(' 7', 1 + (@ind2 = '7'), 1)}">
        <xsl:for-each select="$used"><subfield code="{@code}"><xsl:value-of select="."/></subfield></xsl:for-each>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="m:subfield[count(. | $used) != count($used)]" mode="left"/>
  </xsl:template>

  <xsl:template match="m:datafield" mode="areas">
    <xsl:if test="m:subfield[@code = 'a']">
      <datafield tag="160" ind1=" " ind2=" ">
        <xsl:for-each select="m:subfield[@code = 'a']"><subfield code="a"><xsl:value-of select="."/></subfield></xsl:for-each>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="m:subfield[@code != 'a']" mode="left"/>
  </xsl:template>

  <!-- Both dates come from one pair, so that the end of a career is not taken for a death. -->
  <xsl:template name="main-dates">
    <xsl:param name="dates"/>
    <xsl:if test="$dates">
      <xsl:variable name="pair">
        <xsl:choose>
          <xsl:when test="$dates[contains('fg', @code)]">fg</xsl:when>
          <xsl:when test="$dates[contains('kl', @code)]">kl</xsl:when>
          <xsl:when test="$dates[contains('op', @code)]">op</xsl:when>
          <xsl:when test="$dates[contains('qr', @code)]">qr</xsl:when>
          <xsl:otherwise>st</xsl:otherwise>
        </xsl:choose>
      </xsl:variable>
      <xsl:variable name="used"
          select="$dates[@code = substring($pair, 1, 1)][1] | $dates[@code = substring($pair, 2, 1)][1]"/>
      <xsl:if test="$used">
        <datafield tag="104" ind1=" " ind2=" ">
          <xsl:for-each select="$used">
            <xsl:sort select="@code"/>
            <subfield code="{translate(@code, $pair, 'ab')}"><xsl:apply-templates select="." mode="date"/></subfield>
          </xsl:for-each>
        </datafield>
      </xsl:if>
      <xsl:apply-templates select="$dates[@code != '2'][count(. | $used) != count($used)]" mode="left"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="person">
    <xsl:param name="genders"/>
    <xsl:param name="entity"/>
    <xsl:param name="differentiated"/>
    <xsl:variable name="is-coded" select="contains('ab', $differentiated)"/>
    <xsl:if test="$genders or $entity = 'a' and $is-coded">
      <xsl:variable name="is-female" select="boolean($genders[@code = 'a']
          [contains($female, concat(' ', translate(normalize-space(), concat($upper, '.'), $lower), ' '))])"/>
      <xsl:variable name="is-male" select="boolean($genders[@code = 'a']
          [contains($male, concat(' ', translate(normalize-space(), concat($upper, '.'), $lower), ' '))])"/>
      <datafield tag="120" ind1=" " ind2=" ">
        <subfield code="a">
          <xsl:choose>
            <xsl:when test="$genders[contains('st', @code) or starts-with(translate(., 'T', 't'), 'trans')]">c</xsl:when>
            <xsl:otherwise><xsl:value-of select="substring('uabc', 1 + $is-female + 2 * $is-male, 1)"/></xsl:otherwise>
          </xsl:choose>
          <xsl:value-of select="substring(concat('|', $differentiated), 1 + $is-coded, 1)"/>
        </subfield>
      </datafield>
      <xsl:apply-templates select="$genders[not(contains('ast2', @code))]" mode="left"/>
    </xsl:if>
  </xsl:template>

  <xsl:template name="rules">
    <xsl:param name="codes"/>
    <xsl:param name="source"/>
    <xsl:param name="lang"/>
    <xsl:variable name="rules" select="substring($codes, 11, 1)"/>
    <xsl:variable name="thesaurus"
        select="substring-before(substring-after($thesauri, concat(' ', substring($codes, 12, 1), ':')), ' ')"/>
    <xsl:variable name="named" select="$source[@code = 'e'][not(contains('bcd', $rules))][1]
        | $source[@code = 'f'][not($thesaurus)][1]"/>
    <xsl:if test="$thesaurus or $named or contains('bcd', $rules)">
      <datafield tag="152" ind1=" " ind2=" ">
        <xsl:if test="contains('bcd', $rules)">
          <subfield code="a">AACR<xsl:value-of select="translate($rules, 'bcd', '122')"/></subfield>
        </xsl:if>
        <xsl:for-each select="$named">
          <subfield code="{translate(@code, 'ef', 'ab')}"><xsl:value-of select="."/></subfield>
        </xsl:for-each>
        <xsl:choose>
          <xsl:when test="$thesaurus = 'cae' and $lang = 'fre'"><subfield code="b">caf</subfield></xsl:when>
          <xsl:when test="$thesaurus"><subfield code="b"><xsl:value-of select="$thesaurus"/></subfield></xsl:when>
        </xsl:choose>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="$source[contains('ef', @code)][count(. | $named) != count($named)]" mode="left"/>
  </xsl:template>
</xsl:stylesheet>
