<?xml version="1.0" encoding="UTF-8"?>
<!-- MARC 21 authorities to UNIMARC/Authorities, MARCXML in and out. It needs the folder authorities/ beside it. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <xsl:include href="authorities/text.xsl"/>
  <xsl:include href="authorities/identifiers.xsl"/>
  <xsl:include href="authorities/coded.xsl"/>
  <xsl:include href="authorities/headings.xsl"/>
  <xsl:include href="authorities/relations.xsl"/>
  <xsl:include href="authorities/notes.xsl"/>
  <xsl:output method="xml" encoding="UTF-8" indent="yes"/>

  <!-- The language of cataloguing of records that state none. -->
  <xsl:param name="language" select="'eng'"/>
  <!-- If "yes", each subfield that found no place is named in a control field LEFT, such as "371$m". -->
  <xsl:param name="report" select="'no'"/>

  <!-- The UNIMARC block that each MARC 21 tag goes to. Headings are told by their digits instead. -->
  <xsl:variable name="blocks" select="concat(
      ' 010:0 016:0 024:0 035:0 040:1 043:1 046:1 375:1 377:1 378:2',
      ' 260:3 336:3 381:3 382:3 383:3 384:3 360:3 368:3 372:3 373:3 374:3',
      ' 386:3 663:3 664:3 665:3 666:3 678:3 680:3',
      ' 050:6 053:6 065:6 080:6 082:6 083:6 370:6 380:6',
      ' 042:8 640:8 641:8 642:8 643:8 644:8 645:8 646:8 667:8 672:8 675:8 682:8 688:8')"/>
  <xsl:variable name="heading-kinds" select="' 00 10 11 30 47 48 50 51 55 62 80 81 82 85'"/>

  <xsl:template match="/">
    <xsl:choose>
      <xsl:when test="m:record"><xsl:apply-templates select="m:record"/></xsl:when>
      <xsl:otherwise>
        <collection><xsl:apply-templates select="m:collection/m:record | *[not(self::m:collection)]//m:record"/></collection>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template match="m:record">
    <xsl:variable name="fixed" select="string(m:controlfield[@tag = '008'])"/>
    <xsl:variable name="sources" select="m:datafield[@tag = '670']"/>
    <xsl:variable name="headings" select="m:datafield[contains('1457', substring(@tag, 1, 1))]
        [contains($heading-kinds, concat(' ', substring(@tag, 2)))][string-length(@tag) = 3]"/>
    <xsl:variable name="heading" select="$headings[starts-with(@tag, '1')][1]"/>
    <xsl:variable name="others" select="m:datafield[@tag != '670' and not(contains('1457', substring(@tag, 1, 1)))]"/>
    <xsl:variable name="entity"><xsl:apply-templates select="$heading" mode="entity"/></xsl:variable>
    <record>
      <xsl:call-template name="leader">
        <xsl:with-param name="fixed" select="$fixed"/>
        <xsl:with-param name="entity" select="string($entity)"/>
      </xsl:call-template>
      <xsl:for-each select="m:controlfield[@tag = '001'][1] | m:controlfield[@tag = '005'][1]">
        <controlfield tag="{@tag}"><xsl:value-of select="."/></controlfield>
      </xsl:for-each>
      <xsl:apply-templates select="$others[@tag &lt; 40]" mode="identifier">
        <xsl:sort select="not(translate(m:subfield[@code = '2'], 'ISN ', 'isn') = 'isni')"/>
      </xsl:apply-templates>
      <xsl:call-template name="coded-data">
        <xsl:with-param name="fixed" select="$fixed"/>
        <xsl:with-param name="entity" select="string($entity)"/>
        <xsl:with-param name="fields" select="$others[@tag &lt; 378]"/>
      </xsl:call-template>
      <xsl:apply-templates select="$headings[starts-with(@tag, '1')]" mode="heading"/>
      <xsl:variable name="rest" select="$others[@tag > 41]"/>
      <xsl:if test="$rest">
        <xsl:apply-templates select="$rest[contains($blocks, concat(@tag, ':3'))]" mode="note"/>
      </xsl:if>
      <xsl:apply-templates select="$headings[@tag > 399 and @tag &lt; 600]" mode="heading"/>
      <xsl:if test="$rest">
        <xsl:call-template name="places-and-dates">
          <xsl:with-param name="facts" select="$rest[@tag = '046' or @tag = '370']"/>
        </xsl:call-template>
        <xsl:apply-templates select="$rest[contains($blocks, concat(@tag, ':6'))]" mode="note"/>
        <xsl:apply-templates select="$rest[@tag = '880']" mode="other-script"/>
      </xsl:if>
      <xsl:apply-templates select="$headings[@tag > 699]" mode="heading"/>
      <xsl:call-template name="agencies"><xsl:with-param name="fixed" select="$fixed"/></xsl:call-template>
      <xsl:apply-templates select="$sources" mode="source"/>
      <xsl:if test="$rest">
        <xsl:apply-templates select="$rest[contains($blocks, concat(@tag, ':8'))]" mode="note">
          <xsl:sort select="@tag != '672'"/>
          <xsl:sort select="@tag != '675'"/>
          <xsl:sort select="@tag = '682'"/>
        </xsl:apply-templates>
      </xsl:if>
      <xsl:apply-templates mode="link" select="$others[@tag = '024']/m:subfield[@code = '0' or @code = '1']
          | ($sources | $rest[@tag = '678' or @tag = '856'])/m:subfield[@code = 'u']"/>
      <xsl:if test="$report = 'yes'">
        <xsl:apply-templates mode="left" select="m:controlfield[not(contains('001 003 005 008', @tag))]
            | $others[not(contains($blocks, concat(' ', @tag, ':')) or @tag = '880' or @tag = '856')]/m:subfield
            | $rest[@tag = '856']/m:subfield[@code != 'u']"/>
        <xsl:if test="count($headings) + count($others) + count($sources) != count(m:datafield)">
          <xsl:apply-templates mode="left"
              select="m:datafield[contains('1457', substring(@tag, 1, 1))]
                  [string-length(@tag) != 3 or not(contains($heading-kinds, concat(' ', substring(@tag, 2))))]/m:subfield"/>
        </xsl:if>
        <xsl:apply-templates select="$rest[@tag = '378']" mode="fuller-name"/>
      </xsl:if>
    </record>
  </xsl:template>

  <!-- Every template that converts a field hands what it did not use to this one. -->
  <xsl:template match="*" mode="left">
    <xsl:if test="$report = 'yes'">
      <controlfield tag="LEFT"><xsl:value-of select="concat(../@tag, @tag, '$', @code)"/></controlfield>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
