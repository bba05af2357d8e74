<?xml version="1.0" encoding="UTF-8"?>
<!-- What a heading says besides its words: links, relationships and relators. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <!-- MARC 21's relator terms and codes, before UNIMARC's code. -->
  <xsl:variable name="relators" select="concat(
      '|actor=005|act=005|adapter=010|adp=010|annotator=020|ann=020|arranger=030|arr=030|artist=040|art=040',
      '|author=070|aut=070|автор=070|cartographer=180|ctg=180|choreographer=200|chr=200|collaborator=205|clb=205',
      '|contributor=205|ctb=205|commentator=210|cmm=210|compiler=220|com=220|comp=220|упорядник=220|составитель=220',
      '|composer=230|cmp=230|conductor=250|cnd=250|dedicatee=280|dte=280|director=300|drt=300|editor=340|edt=340',
      '|ed=340|редактор=340|engraver=350|egr=350|former owner=390|fmo=390|illustrator=440|ill=440|ілюстратор=440',
      '|interviewee=460|ive=460|interviewer=470|ivr=470|librettist=480|lbt=480|lyricist=520|lyr=520',
      '|musician=545|mus=545|narrator=550|nrt=550|other=570|oth=570|performer=590|prf=590|photographer=600|pht=600',
      '|printer=610|prt=610|producer=630|pro=630|publisher=650|pbl=650|screenwriter=690|aus=690|sculptor=705|scl=705',
      '|singer=721|sng=721|thesis advisor=727|ths=727|translator=730|trl=730|tr=730|перекладач=730|переводчик=730')"/>

  <xsl:template name="control-subfields">
    <xsl:call-template name="bare-subfield">
      <xsl:with-param name="code" select="'0'"/>
      <xsl:with-param name="parts" select="m:subfield[@code = 'i'][normalize-space()]"/>
    </xsl:call-template>
    <xsl:for-each select="m:subfield[@code = '2'][1] | m:subfield[@code = '0'][1]">
      <xsl:sort select="@code" order="descending"/>
      <subfield code="{translate(@code, '0', '3')}"><xsl:value-of select="normalize-space()"/></subfield>
    </xsl:for-each>
    <xsl:variable name="control" select="concat(m:subfield[@code = 'w'], 'nnnn')"/>
    <xsl:variable name="phrase" select="translate(m:subfield[@code = 'i'], $upper, $lower)"/>
    <xsl:variable name="relation">
      <xsl:choose>
        <xsl:when test="contains('abdgh', substring($control, 1, 1))"><xsl:value-of select="substring($control, 1, 1)"/></xsl:when>
        <xsl:when test="starts-with($phrase, 'real ') or starts-with($phrase, 'wirklicher name')">f</xsl:when>
        <xsl:when test="starts-with($phrase, 'alternate identity') or starts-with($phrase, 'pseudonym')">e</xsl:when>
        <xsl:when test="contains('firt', substring($control, 1, 1))">z</xsl:when>
        <xsl:when test="m:subfield[@code = 'w']">x</xsl:when>
      </xsl:choose>
    </xsl:variable>
    <xsl:if test="string($relation)">
      <subfield code="5">
        <xsl:value-of select="$relation"/>
        <!-- $w/3 hides the reference. -->
        <xsl:if test="contains('abcd', substring($control, 4, 1))">0</xsl:if>
      </subfield>
    </xsl:if>
    <!-- GND states a name's language as $9 L:rus. -->
    <xsl:for-each select="m:subfield[@code = '9'][starts-with(., 'L:') and string-length(normalize-space()) = 5][1]">
      <subfield code="8">
        <xsl:call-template name="cataloguing-language"/>
        <xsl:value-of select="substring(., 3, 3)"/>
      </subfield>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="m:subfield" mode="relator">
    <xsl:if test="@code = '4' or @code = substring('ej', 1 + (substring(../@tag, 2) = '11'), 1)">
      <xsl:variable name="term" select="translate(normalize-space(), concat($upper, '.,'), $lower)"/>
      <xsl:variable name="code" select="substring(substring-after($relators, concat('|', $term, '=')), 1, 3)"/>
      <xsl:choose>
        <xsl:when test="$code"><subfield code="4"><xsl:value-of select="$code"/></subfield></xsl:when>
        <xsl:when test="string-length($term) = 3 and $term > 0"><subfield code="4"><xsl:value-of select="$term"/></subfield></xsl:when>
      </xsl:choose>
    </xsl:if>
  </xsl:template>

  <xsl:template name="left-in-heading">
    <xsl:param name="used"/>
    <xsl:param name="takes-relators" select="false()"/>
    <xsl:if test="$report = 'yes'">
      <xsl:variable name="taken" select="$used | m:subfield[@code = 'i']
          | m:subfield[@code = '0'][1] | m:subfield[@code = '2'][1] | m:subfield[@code = 'w'][1]
          | m:subfield[@code = '9'][starts-with(., 'L:') and string-length(normalize-space()) = 5][1]"/>
      <xsl:for-each select="m:subfield[not($used) or count(. | $taken) != count($taken)]">
        <xsl:variable name="relator">
          <xsl:if test="$takes-relators and $used"><xsl:apply-templates select="." mode="relator"/></xsl:if>
        </xsl:variable>
        <xsl:if test="not(string($relator))"><xsl:apply-templates select="." mode="left"/></xsl:if>
      </xsl:for-each>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
