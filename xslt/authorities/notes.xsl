<?xml version="1.0" encoding="UTF-8"?>
<!-- Notes (3XX, 8XX), places and dates (640) and class numbers (675 to 686). -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim" exclude-result-prefixes="m">

  <!-- For each tag: the UNIMARC tag, its first indicator, and groups of "UNIMARC code, MARC 21 codes".
       With = the subfields are joined into one, and with * each stays apart. -->
  <xsl:variable name="note-rules" select="concat(
      '|675:815#a*a |667:830#a=a |672:810#a=abf |678:340#a=ab |688:830#a=a ',
      '|665:3000a=a |666:320#a*a |680:3300a=ai ',
      '|080:675#a=ax b=b v=2 3=0 |083:676#a=a b=b c=c v=2 3=0 |082:676#a=ab v=2 ',
      '|053:680#a=a b=b c=c 3=0 |050:680#a=ab |065:686#a=a b=b c=c 2=2 3=0 ')"/>
  <xsl:variable name="labels" select="concat(
      '|042:Authentication code|336:Content type|381:Other distinguishing characteristics',
      '|382:Medium of performance|383:Numeric designation of musical work|384:Key',
      '|640:Series dates or designation|641:Series numbering peculiarities|642:Series numbering example',
      '|643:Series place and publisher|644:Series analysis practice|645:Series tracing practice',
      '|646:Series classification practice|')"/>

  <!-- Sources are half of all fields, so they are spared the walk through a rule. -->
  <xsl:template match="m:datafield" mode="source">
    <xsl:if test="*[@code = 'a' or @code = 'b']">
      <datafield tag="810" ind1=" " ind2=" ">
        <xsl:if test="*/@code = 'a'">
          <subfield code="a"><xsl:call-template name="joined"><xsl:with-param name="parts" select="*[@code = 'a']"/></xsl:call-template></subfield>
        </xsl:if>
        <xsl:if test="*/@code = 'b'">
          <subfield code="b"><xsl:call-template name="joined"><xsl:with-param name="parts" select="*[@code = 'b']"/></xsl:call-template></subfield>
        </xsl:if>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="*[translate(@code, 'abu', '')]" mode="left"/>
  </xsl:template>

  <xsl:template match="m:datafield" mode="note">
    <xsl:variable name="rule" select="substring-before(concat(substring-after($note-rules, concat('|', @tag, ':')), '|'), '|')"/>
    <xsl:choose>
      <xsl:when test="@tag = '380' or @tag = '386' or @tag = '368' or @tag > 371 and @tag &lt; 375">
        <xsl:call-template name="attributes"/>
      </xsl:when>
      <xsl:when test="$rule"><xsl:call-template name="ruled-note"><xsl:with-param name="rule" select="$rule"/></xsl:call-template></xsl:when>
      <xsl:when test="@tag = '370'"><xsl:call-template name="other-places"/></xsl:when>
      <xsl:when test="contains($labels, concat('|', @tag))"><xsl:call-template name="labelled-note"/></xsl:when>
      <xsl:otherwise><xsl:call-template name="reference-note"/></xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="ruled-note">
    <xsl:param name="rule"/>
    <xsl:variable name="groups" select="substring($rule, 5)"/>
    <xsl:variable name="codes">
      <xsl:call-template name="source-codes"><xsl:with-param name="groups" select="$groups"/></xsl:call-template>
    </xsl:variable>
    <xsl:if test="m:subfield[contains($codes, @code)][normalize-space()]">
      <datafield tag="{substring($rule, 1, 3)}" ind1="{translate(substring($rule, 4, 1), '#', ' ')}" ind2=" ">
        <xsl:call-template name="groups"><xsl:with-param name="groups" select="$groups"/></xsl:call-template>
      </datafield>
    </xsl:if>
    <xsl:apply-templates mode="left"
        select="m:subfield[not(contains($codes, @code) or @code = 'u' and ../@tag = '678')]"/>
  </xsl:template>

  <xsl:template name="source-codes">
    <xsl:param name="groups"/>
    <xsl:value-of select="substring(substring-before($groups, ' '), 3)"/>
    <xsl:if test="substring-after($groups, ' ')">
      <xsl:call-template name="source-codes"><xsl:with-param name="groups" select="substring-after($groups, ' ')"/></xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="groups">
    <xsl:param name="groups"/>
    <xsl:variable name="codes" select="substring(substring-before($groups, ' '), 3)"/>
    <xsl:variable name="parts" select="m:subfield[contains($codes, @code)][normalize-space()]"/>
    <xsl:choose>
      <xsl:when test="substring($groups, 2, 1) = '*'">
        <xsl:for-each select="$parts">
          <subfield code="{substring($groups, 1, 1)}"><xsl:value-of select="normalize-space()"/></subfield>
        </xsl:for-each>
      </xsl:when>
      <xsl:when test="$parts">
        <subfield code="{substring($groups, 1, 1)}">
          <xsl:call-template name="joined">
            <xsl:with-param name="parts" select="$parts"/>
            <!-- The parts of a UDC number touch. -->
            <xsl:with-param name="with" select="substring(' ', 1, number(@tag != '080'))"/>
          </xsl:call-template>
        </subfield>
      </xsl:when>
    </xsl:choose>
    <xsl:if test="substring-after($groups, ' ')">
      <xsl:call-template name="groups"><xsl:with-param name="groups" select="substring-after($groups, ' ')"/></xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Fields of activity, bodies, occupations and the like: a field for each term, so that $2 never repeats. -->
  <xsl:template name="attributes">
    <xsl:variable name="target" select="substring(substring-after('368:340a 372:340d 373:340p 374:340c 380:608a 386:340a', concat(@tag, ':')), 1, 4)"/>
    <xsl:variable name="terms" select="m:subfield[@code = 'a' or ../@tag = '368' and contains('bcd', @code)][normalize-space()]"/>
    <xsl:variable name="period" select="(m:subfield[@code = 's'][1] | m:subfield[@code = 't'][1])[../@tag != '380']"/>
    <xsl:variable name="source" select="m:subfield[@code = '2'][1]"/>
    <xsl:variable name="link" select="m:subfield[@code = '0'][1][../@tag = '380' and count($terms) = 1]"/>
    <xsl:for-each select="$terms">
      <datafield tag="{substring($target, 1, 3)}" ind1=" " ind2=" ">
        <xsl:if test="$link"><subfield code="3"><xsl:value-of select="$link"/></subfield></xsl:if>
        <subfield code="{substring($target, 4)}"><xsl:value-of select="normalize-space()"/></subfield>
        <xsl:if test="$period">
          <subfield code="f"><xsl:value-of select="concat($period[@code = 's'], '-', $period[@code = 't'])"/></subfield>
        </xsl:if>
        <xsl:if test="$source"><subfield code="2"><xsl:value-of select="$source"/></subfield></xsl:if>
      </datafield>
    </xsl:for-each>
    <xsl:variable name="used" select="$terms | $link | ($period | $source)[$terms]"/>
    <xsl:apply-templates select="m:subfield[count(. | $used) != count($used)]" mode="left"/>
  </xsl:template>

  <!-- Explanatory text in $a and the headings that it refers to in $b: 305, 310 and 835. -->
  <xsl:template name="reference-note">
    <xsl:variable name="tag" select="substring(substring-after('260:310 360:305 663:305 664:310 682:835', concat(@tag, ':')), 1, 3)"/>
    <xsl:variable name="from" select="substring('iaaabt', 1 + 3 * starts-with(@tag, '66'), 3)"/>
    <xsl:if test="m:subfield[contains($from, @code)][normalize-space()]">
      <datafield tag="{$tag}" ind1="{substring('01 ', 1 + (@tag &lt; 600) + 2 * (@tag = '682'), 1)}" ind2=" ">
        <xsl:for-each select="m:subfield[contains($from, @code)][normalize-space()]">
          <subfield code="{translate(@code, $from, 'abb')}"><xsl:value-of select="normalize-space()"/></subfield>
        </xsl:for-each>
        <xsl:if test="@tag = '682' and ../m:controlfield[@tag = '005']">
          <subfield code="d"><xsl:value-of select="substring(../m:controlfield[@tag = '005'], 1, 8)"/></subfield>
        </xsl:if>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="m:subfield[not(contains($from, @code))]" mode="left"/>
  </xsl:template>

  <!-- Facts about a work become an information note, and cataloguing practice a cataloguer's note. -->
  <xsl:template name="labelled-note">
    <xsl:variable name="is-fact" select="starts-with(@tag, '3')"/>
    <xsl:variable name="parts" select="m:subfield[not(contains('01678', @code))]"/>
    <xsl:if test="$parts">
      <datafield tag="{substring('830300', 1 + 3 * $is-fact, 3)}" ind1="{substring(' 0', 1 + $is-fact, 1)}" ind2=" ">
        <subfield code="a">
          <xsl:value-of select="concat(substring-before(substring-after($labels, concat(@tag, ':')), '|'), ': ')"/>
          <xsl:call-template name="joined">
            <xsl:with-param name="parts" select="$parts[not(contains('25', @code))]"/>
            <xsl:with-param name="with" select="', '"/>
          </xsl:call-template>
          <xsl:for-each select="$parts[contains('25', @code)]"><xsl:value-of select="concat(' (', ., ')')"/></xsl:for-each>
        </subfield>
      </datafield>
    </xsl:if>
    <xsl:apply-templates select="m:subfield[contains('01678', @code)]" mode="left"/>
  </xsl:template>

  <xsl:template name="places-and-dates">
    <xsl:param name="facts"/>
    <xsl:if test="$facts">
      <xsl:call-template name="life-event">
        <xsl:with-param name="indicator" select="1"/>
        <xsl:with-param name="places" select="$facts[@tag = '370']/m:subfield[@code = 'a']"/>
        <xsl:with-param name="date" select="($facts[@tag = '046']/m:subfield[@code = 'f'])[1]"/>
      </xsl:call-template>
      <xsl:call-template name="life-event">
        <xsl:with-param name="indicator" select="2"/>
        <xsl:with-param name="places" select="$facts[@tag = '370']/m:subfield[@code = 'b']"/>
        <xsl:with-param name="date" select="($facts[@tag = '046']/m:subfield[@code = 'g'])[1]"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="life-event">
    <xsl:param name="indicator"/>
    <xsl:param name="places"/>
    <xsl:param name="date"/>
    <xsl:for-each select="$places | $date[not($places)]">
      <datafield tag="640" ind1="{$indicator}" ind2=" ">
        <xsl:if test="$places"><xsl:call-template name="place-controls"/></xsl:if>
        <xsl:if test="$places"><subfield code="d"><xsl:value-of select="normalize-space()"/></subfield></xsl:if>
        <xsl:if test="$date"><subfield code="f"><xsl:apply-templates select="$date" mode="date"/></subfield></xsl:if>
      </datafield>
    </xsl:for-each>
  </xsl:template>

  <!-- A country, a residence, another place, or the place where a work was made. -->
  <xsl:template name="other-places">
    <xsl:variable name="places" select="m:subfield[contains('cefg', @code)]"/>
    <xsl:variable name="period" select="(m:subfield[@code = 's'][1] | m:subfield[@code = 't'][1])[$places]"/>
    <xsl:for-each select="$places">
      <datafield tag="640" ind1="{translate(@code, 'cefg', '0405')}" ind2=" ">
        <xsl:call-template name="place-controls"/>
        <subfield code="{translate(@code, 'cefg', 'addd')}"><xsl:value-of select="normalize-space()"/></subfield>
        <xsl:for-each select="$period">
          <subfield code="{translate(@code, 'st', 'fi')}"><xsl:apply-templates select="." mode="date"/></subfield>
        </xsl:for-each>
      </datafield>
    </xsl:for-each>
    <xsl:variable name="all" select="$places | m:subfield[contains('ab', @code)]"/>
    <xsl:variable name="used" select="$all | $period
        | (m:subfield[@code = 'i'][1] | m:subfield[@code = '2'][1] | m:subfield[@code = '0'][1][count($all) = 1])[$all]"/>
    <xsl:apply-templates select="m:subfield[count(. | $used) != count($used)]" mode="left"/>
  </xsl:template>

  <!-- A link is taken only where the field names one place, so that it is clear whose it is. -->
  <xsl:template name="place-controls">
    <xsl:for-each select="../m:subfield[@code = 'i'][1] | ../m:subfield[@code = '2'][1]
        | ../m:subfield[@code = '0'][1][count(../m:subfield[contains('abcefg', @code)]) = 1]">
      <subfield code="{translate(@code, 'i0', '03')}"><xsl:value-of select="normalize-space()"/></subfield>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
