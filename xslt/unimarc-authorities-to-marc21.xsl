<?xml version="1.0" encoding="UTF-8"?>
<!-- UNIMARC/Authorities to MARC 21 for personal names, MARCXML in and out. Other records are left out. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <!-- If "no", only the data fields of a collection are converted, one by one: no leader, 008 or 040 is made. -->
  <xsl:param name="frame" select="'yes'"/>
  <!-- After a surname these follow a comma. Other qualifiers stand in brackets. -->
  <xsl:variable name="titles" select="' Sir Dame Lord Lady Saint Jr. Sr. Mrs. Dr. Rev. Baron Count Graf '"/>
  <!-- Identifiers with these prefixes go to 024, and the rest to 035. -->
  <xsl:variable name="sources" select="' viaf wikidata orcid '"/>

  <xsl:template match="/">
    <collection>
      <xsl:choose>
        <xsl:when test="$frame = 'no'"><xsl:apply-templates select="*/m:record" mode="fields"/></xsl:when>
        <xsl:otherwise><xsl:apply-templates select="(* | */* | */*/*)[self::m:record][m:datafield[@tag = '200']]"/></xsl:otherwise>
      </xsl:choose>
    </collection>
  </xsl:template>

  <xsl:template match="m:record" mode="fields">
    <record>
      <xsl:for-each select="m:datafield">
        <xsl:variable name="tag" select="number(@tag)"/>
        <xsl:choose>
          <xsl:when test="$tag = 35"><xsl:apply-templates select="*[@code = 'a' or @code = 'z']" mode="number"/></xsl:when>
          <xsl:when test="$tag = 200">
            <xsl:apply-templates select="." mode="name"><xsl:with-param name="tag" select="'100'"/></xsl:apply-templates>
          </xsl:when>
          <xsl:when test="$tag = 700 or $tag = 400 or $tag = 500"><xsl:apply-templates select="." mode="name"/></xsl:when>
          <xsl:when test="contains('010 101 120 856', @tag)"><xsl:apply-templates select="."/></xsl:when>
          <xsl:when test="contains('300 340 810 815 830', @tag)"><xsl:apply-templates select="." mode="note"/></xsl:when>
        </xsl:choose>
      </xsl:for-each>
    </record>
  </xsl:template>

  <xsl:template match="m:record">
    <xsl:variable name="fields" select="m:datafield"/>
    <xsl:variable name="heading" select="$fields[@tag = '200'][1]"/>
    <xsl:variable name="general" select="string($fields[@tag = '100']/*[@code = 'a'])"/>
    <record>
      <leader>
        <xsl:value-of select="concat('00000', substring(concat(translate(substring(m:leader, 6, 1), ' ', ''), 'n'), 1, 1),
            'z  a2200000', substring('no', 1 + (substring(m:leader, 18, 1) = '3'), 1), '  4500')"/>
      </leader>
      <xsl:for-each select="m:controlfield[@tag = '001' or @tag = '005']">
        <controlfield tag="{@tag}"><xsl:value-of select="."/></controlfield>
      </xsl:for-each>
      <xsl:call-template name="fixed-data">
        <xsl:with-param name="general" select="$general"/>
        <xsl:with-param name="person" select="string($fields[@tag = '120']/*[@code = 'a'])"/>
      </xsl:call-template>
      <xsl:apply-templates select="$fields[@tag = '010']"/>
      <xsl:apply-templates select="$fields[@tag = '035']/*[@code = 'a' or @code = 'z']" mode="number">
        <xsl:sort select="not(contains($sources, concat(' ', translate(substring-before(., ')'), 'ACDFIKORTVW(', 'acdfikortvw'), ' ')))"/>
      </xsl:apply-templates>
      <xsl:call-template name="agencies">
        <xsl:with-param name="agencies" select="$fields[@tag = '801']/*[@code = 'b']"/>
        <xsl:with-param name="language" select="normalize-space(substring($general, 10, 3))"/>
      </xsl:call-template>
      <xsl:apply-templates select="$heading" mode="name"><xsl:with-param name="tag" select="'100'"/></xsl:apply-templates>
      <xsl:apply-templates select="$fields[@tag = '120']"/>
      <xsl:apply-templates select="$fields[@tag = '101']"/>
      <xsl:apply-templates select="$fields[@tag = '400']" mode="name"/>
      <xsl:apply-templates select="$fields[@tag = '500']" mode="name"/>
      <xsl:apply-templates select="$fields[@tag = '830' or @tag = '810' or @tag = '815']" mode="note">
        <xsl:sort select="@tag != '830'"/>
        <xsl:sort select="@tag"/>
      </xsl:apply-templates>
      <xsl:apply-templates select="$fields[@tag = '340' or @tag = '300']" mode="note">
        <xsl:sort select="@tag" order="descending"/>
      </xsl:apply-templates>
      <xsl:apply-templates select="$fields[@tag = '700'] | $fields[@tag = '200'][position() > 1]" mode="name">
        <xsl:with-param name="tag" select="'700'"/>
      </xsl:apply-templates>
      <xsl:apply-templates select="$fields[@tag = '856']"/>
    </record>
  </xsl:template>

  <xsl:template name="fixed-data">
    <xsl:param name="general"/>
    <xsl:param name="person"/>
    <xsl:variable name="kind" select="substring(m:leader, 7, 1)"/>
    <xsl:variable name="traced" select="substring('ab', 1 + ($kind = 'y' or $kind = 'z'), 1)"/>
    <controlfield tag="008">
      <xsl:value-of select="concat(substring(concat(substring($general, 3, 6), '      '), 1, 6), 'n| ',
          substring('acb', 1 + ($kind = 'y') + 2 * ($kind = 'z'), 1), '||nn', $traced, $traced, 'bn          |',
          substring('na', 1 + boolean(m:datafield[@tag = '400' or @tag = '500']), 1), ' a',
          substring('ab', 1 + (substring($person, 2, 1) = 'b'), 1),
          substring('acn', 1 + (substring($general, 9, 1) = 'c') + 2 * (substring($general, 9, 1) = 'x'), 1), '     d')"/>
    </controlfield>
  </xsl:template>

  <xsl:template name="agencies">
    <xsl:param name="agencies"/>
    <xsl:param name="language"/>
    <xsl:if test="$agencies or $language">
      <datafield tag="040" ind1=" " ind2=" ">
        <xsl:apply-templates select="$agencies[../@ind2 = '0'][1]" mode="as"><xsl:with-param name="code" select="'a'"/></xsl:apply-templates>
        <xsl:if test="$language"><subfield code="b"><xsl:value-of select="$language"/></subfield></xsl:if>
        <xsl:apply-templates select="$agencies[../@ind2 = '1' or ../@ind2 = '3'][1]" mode="as"><xsl:with-param name="code" select="'c'"/></xsl:apply-templates>
        <xsl:apply-templates select="$agencies[../@ind2 = '2']" mode="as"><xsl:with-param name="code" select="'d'"/></xsl:apply-templates>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:subfield" mode="as">
    <xsl:param name="code" select="@code"/>
    <subfield code="{$code}"><xsl:value-of select="."/></subfield>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '010']">
    <xsl:if test="*[contains('ayz', @code)]">
      <datafield tag="024" ind1="7" ind2=" ">
        <xsl:for-each select="*[contains('ayz', @code)]">
          <subfield code="{translate(@code, 'y', 'z')}"><xsl:value-of select="."/></subfield>
        </xsl:for-each>
        <subfield code="2">isni</subfield>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:subfield" mode="number">
    <xsl:variable name="source" select="translate(substring-before(., ')'), 'ACDFIKORTVW(', 'acdfikortvw')"/>
    <xsl:choose>
      <xsl:when test="contains($sources, concat(' ', $source, ' '))">
        <datafield tag="024" ind1="7" ind2=" ">
          <subfield code="{@code}"><xsl:value-of select="substring-after(., ')')"/></subfield>
          <subfield code="2"><xsl:value-of select="$source"/></subfield>
        </datafield>
      </xsl:when>
      <xsl:otherwise><datafield tag="035" ind1=" " ind2=" "><xsl:apply-templates select="." mode="as"/></datafield></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '120']">
    <xsl:variable name="gender" select="substring(*[@code = 'a'], 1, 1)"/>
    <xsl:if test="$gender = 'a' or $gender = 'b'">
      <datafield tag="375" ind1=" " ind2=" ">
        <subfield code="a"><xsl:value-of select="substring('FemalesMales', 1 + 7 * ($gender = 'b'), 7)"/></subfield>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '101']">
    <xsl:if test="*/@code = 'a'">
      <datafield tag="377" ind1=" " ind2="{substring(' 7', 1 + boolean(*[@code = '2']), 1)}">
        <xsl:apply-templates select="*[@code = 'a' or @code = '2']" mode="as"/>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '856']">
    <xsl:if test="*/@code = 'u'">
      <datafield tag="856" ind1="{@ind1}" ind2=" "><xsl:apply-templates select="*[@code = 'u' or @code = 'z']" mode="as"/></datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template match="m:datafield" mode="note">
    <xsl:variable name="tag" select="substring(substring-after('830:667 810:670 815:675 340:678 300:680', concat(@tag, ':')), 1, 3)"/>
    <xsl:variable name="parts" select="*[@code = 'a' or @code = 'b' and $tag = '670']"/>
    <xsl:if test="$parts">
      <datafield tag="{$tag}" ind1="{substring(' 0', 1 + ($tag = '678'), 1)}" ind2=" ">
        <xsl:for-each select="$parts">
          <subfield code="{translate(@code, 'a', substring('ai', 1 + ($tag = '680'), 1))}"><xsl:value-of select="."/></subfield>
        </xsl:for-each>
      </datafield>
    </xsl:if>
  </xsl:template>

  <!-- MARC 21 wants the name, numeral, qualifiers, fuller forenames and dates in this order, with punctuation. -->
  <xsl:template match="m:datafield" mode="name">
    <xsl:param name="tag" select="string(@tag)"/>
    <xsl:variable name="parts" select="*[normalize-space()]"/>
    <xsl:variable name="initials" select="normalize-space($parts[@code = 'b'])"/>
    <xsl:variable name="full" select="normalize-space(translate($parts[@code = 'g'], '()', ''))"/>
    <xsl:variable name="forenames" select="concat($initials, substring($full, 1, 9999 * not($initials)))"/>
    <xsl:variable name="has-fuller" select="$full and $full != $forenames"/>
    <xsl:variable name="numeral" select="normalize-space($parts[@code = 'd'])"/>
    <xsl:variable name="dates" select="normalize-space(translate($parts[@code = 'f'], '()', ''))"/>
    <xsl:variable name="surname" select="@ind2 != '0'"/>
    <xsl:variable name="qualifiers" select="$parts[@code = 'c']"/>
    <xsl:variable name="bracketed" select="$qualifiers[starts-with(., '(') or $surname
        and not(contains($titles, concat(' ', substring-before(concat(., ' '), ' '), ' ')) or contains(., ' of '))]"/>
    <xsl:variable name="plain" select="$qualifiers[count(. | $bracketed) != count($bracketed)]"/>
    <!-- The comma that leads to a plain qualifier or to the dates ends the subfield before it. -->
    <xsl:variable name="before-dates" select="substring(',', 1, boolean($dates))"/>
    <xsl:variable name="after-qualifiers" select="substring($before-dates, 1, not($has-fuller))"/>
    <xsl:variable name="after-name" select="substring(',', 1, $plain or not($bracketed) and $after-qualifiers)"/>
    <xsl:if test="$parts[contains('abg', @code)]">
      <datafield tag="{$tag}" ind1="{number($surname)}" ind2="{substring(' 4', 1 + ($tag = '700'), 1)}">
        <xsl:if test="$tag = '400' or $tag = '500'"><xsl:call-template name="relationship"/></xsl:if>
        <subfield code="a">
          <xsl:variable name="entry" select="normalize-space($parts[@code = 'a'])"/>
          <xsl:value-of select="concat($entry,
              substring(', ', 1 + (not($surname) or substring($entry, string-length($entry)) = ','), 2 * ($entry and $forenames)),
              $forenames, substring($after-name, 1, not($numeral)))"/>
        </subfield>
        <xsl:if test="$numeral"><subfield code="b"><xsl:value-of select="concat($numeral, $after-name)"/></subfield></xsl:if>
        <xsl:for-each select="$plain">
          <subfield code="c">
            <xsl:value-of select="concat(normalize-space(), substring(',', 1, position() != last() or not($bracketed) and $after-qualifiers))"/>
          </subfield>
        </xsl:for-each>
        <xsl:for-each select="$bracketed">
          <subfield code="c">
            <xsl:value-of select="concat('(', normalize-space(translate(., '()', '')), ')', substring($after-qualifiers, 1, position() = last()))"/>
          </subfield>
        </xsl:for-each>
        <xsl:if test="$has-fuller"><subfield code="q"><xsl:value-of select="concat('(', $full, ')', $before-dates)"/></subfield></xsl:if>
        <xsl:if test="$dates"><subfield code="d"><xsl:value-of select="$dates"/></subfield></xsl:if>
        <xsl:for-each select="$parts[contains('jxyz3', @code)]">
          <xsl:sort select="@code = '3'"/>
          <subfield code="{translate(@code, 'jyz3', 'vzy0')}"><xsl:value-of select="."/></subfield>
        </xsl:for-each>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template name="relationship">
    <xsl:variable name="code" select="substring(*[@code = '5'], 1, 1)"/>
    <xsl:choose>
      <xsl:when test="$code = 'a' or $code = 'b'"><subfield code="w"><xsl:value-of select="$code"/></subfield></xsl:when>
      <xsl:when test="$code = 'e' or $code = 'f' or *[@code = '0']">
        <subfield code="w">r</subfield>
        <subfield code="i">
          <xsl:choose>
            <xsl:when test="$code = 'e'">Alternate identity:</xsl:when>
            <xsl:when test="$code = 'f'">Real identity:</xsl:when>
            <xsl:otherwise><xsl:value-of select="*[@code = '0']"/></xsl:otherwise>
          </xsl:choose>
        </subfield>
      </xsl:when>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
