<?xml version="1.0" encoding="UTF-8"?>
<!--
  MARC 21 bibliographic records to UNIMARC, both as MARCXML.

      xsltproc marc21-bibs-to-unimarc.xsl books.xml

  ISBD punctuation between subfields is removed. Local fields (9XX) are not converted.
  A subfield with the code "=" is copied, so that a caller can mark a heading and find it again.
-->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/MARC21/slim" xmlns="http://www.loc.gov/MARC21/slim"
    exclude-result-prefixes="m">
  <xsl:output method="xml" encoding="UTF-8"/>

  <!-- The language of cataloguing of records that have no 040 $b. -->
  <xsl:param name="language" select="'eng'"/>

  <!--
    MARC 21 tag > UNIMARC tag, its indicators (# is a blank), and the subfield codes before and after.
    A field with no codes here has a template of its own.
  -->
  <xsl:variable name="fields" select="'
    010>035; 015>020; 016>035; 020>010; 022>011##ayz=azy; 024>017; 028>07101ab=ab; 035>035##az=az;
    040>801; 050>680##ab=ab; 060>686; 080>675; 082>676##a2=av; 084>686##ab2=ab2; 086>022##az=bz;
    100>700; 110>710; 111>710; 130>50011anplfsk09=ahimkql39; 210>531##ab=ab; 222>5301#ab=ab;
    240>50010anplfskmr09=ahimkqlru39; 242>5411#abnpy=aehiz; 245>200; 246>5171#abnp=aehi;
    247>5201#abfnp=aejhi; 250>205##ab=af; 254>208##a=a; 255>206; 256>230##a=a; 260>210; 264>210;
    300>215; 310>326##ab=ab; 321>326##ab=ab; 362>207#0az=az; 440>2252#anpvx09=ahivx39; 490>2251#avx=avx;
    500>300; 501>300; 502>328; 504>320; 505>327; 506>310; 508>314; 510>321##acx=acx; 511>323; 515>300;
    518>300; 520>330; 521>333; 525>300; 530>325; 533>325; 534>324; 538>337; 540>310; 546>300; 550>314;
    561>317; 580>311; 586>334; 600>600; 610>601; 611>601; 630>605; 648>606; 650>606; 651>607;
    653>6100#a=a; 655>608; 700>701; 710>712; 711>712; 730>50010anplfsk09=ahimkql39; 740>5171#anp=ahi;
    760>410; 762>411; 765>454; 767>453; 770>421; 772>422; 773>461; 774>464; 775>451; 776>452; 777>423;
    780>430; 785>440; 787>488; 800>410; 810>410; 811>410; 830>410;
    852>852##abchijp=abbjjjm; 856>8564#uzyq3=uz2qz;'"/>

  <xsl:variable name="relators" select="'
    ;aut=070;author=070;joint author=070;jt author=070;автор=070;авт=070;cre=070;creator=070;
    ;edt=340;editor=340;ed=340;joint ed=340;joint editor=340;редактор=340;ред=340;
    ;trl=730;translator=730;tr=730;trans=730;перекладач=730;переводчик=730;пер=730;
    ;ill=440;illustrator=440;illus=440;ілюстратор=440;иллюстратор=440;art=040;artist=040;худож=040;
    ;com=220;compiler=220;comp=220;упорядник=220;упоряд=220;уклад=220;составитель=220;сост=220;
    ;cmp=230;composer=230;pht=600;photographer=600;aui=080;writer of introduction=080;
    ;drt=300;director=300;act=005;actor=005;prf=590;performer=590;nrt=550;narrator=550;
    ;pbl=650;publisher=650;prt=610;printer=610;ctb=205;contributor=205;cmm=210;commentator=210;
    ;adp=010;adapter=010;ths=727;thesis advisor=727;fmo=390;former owner=390;'"/>

  <xsl:variable name="countries" select="'
    ;un=UA;ru=RU;bw=BY;pl=PL;gw=DE;fr=FR;it=IT;sp=ES;po=PT;ne=NL;be=BE;sz=CH;au=AT;xr=CZ;xo=SK;hu=HU;
    ;rm=RO;mv=MD;bu=BG;gr=GR;tu=TR;li=LT;lv=LV;er=EE;fi=FI;sw=SE;no=NO;dk=DK;ie=IE;gs=GE;ai=AM;aj=AZ;
    ;kz=KZ;uz=UZ;is=IL;ii=IN;cc=CN;ja=JP;ko=KR;at=AU;nz=NZ;mx=MX;bl=BR;ag=AR;sa=ZA;ci=HR;rb=RS;xv=SI;'"/>

  <xsl:variable name="capitals" select="'ABCDEFGHIJKLMNOPQRSTUVWXYZАБВГҐДЕЄЖЗИІЇЙКЛМНОПРСТУФХЦЧШЩЭЮЯ'"/>
  <xsl:variable name="small" select="'abcdefghijklmnopqrstuvwxyzабвгґдеєжзиіїйклмнопрстуфхцчшщэюя'"/>

  <xsl:template match="/">
    <collection>
      <xsl:apply-templates select="m:record | m:collection/m:record"/>
    </collection>
  </xsl:template>

  <xsl:template match="m:record">
    <record>
      <xsl:call-template name="leader"/>
      <xsl:for-each select="m:controlfield[@tag = '001' or @tag = '005']">
        <controlfield tag="{@tag}"><xsl:value-of select="."/></controlfield>
      </xsl:for-each>
      <xsl:call-template name="convert">
        <xsl:with-param name="these" select="m:datafield[@tag &lt; 40 or @tag = 86]"/>
      </xsl:call-template>
      <xsl:call-template name="coded"/>
      <xsl:call-template name="convert">
        <xsl:with-param name="these" select="m:datafield[@tag >= 40 and @tag != 86]"/>
      </xsl:call-template>
    </record>
  </xsl:template>

  <!-- A record that states no status, type or level is taken for a new printed monograph. -->
  <xsl:template name="leader">
    <xsl:variable name="codes" select="translate(concat(m:leader, '                        '), '|#^', '   ')"/>
    <leader>
      <xsl:value-of select="concat('00000', translate(substring($codes, 6, 1), 'a ', 'cn'),
          translate(substring($codes, 7, 1), 'tmop ', 'blmma'), translate(substring($codes, 8, 1), 'bd ', 'aam'),
          '  2200000', translate(substring($codes, 18, 1), '234578uzIKLMJ', '1333233  3 33'),
          translate(substring($codes, 19, 1), 'ai cu', '  nii'), ' 450 ')"/>
    </leader>
  </xsl:template>

  <!-- An 880 that holds the description in its own script repeats its field, after the romanised one. -->
  <xsl:template name="convert">
    <xsl:param name="these"/>
    <xsl:for-each select="$these">
      <xsl:sort select="substring(substring-after($fields,
          concat(substring(concat(self::*[@tag = 880]/m:subfield[@code = '6'], @tag), 1, 3), '>')), 1, 3)"/>
      <xsl:variable name="tag"
          select="substring(concat(self::*[@tag = 880]/m:subfield[@code = '6'], @tag), 1, 3)"/>
      <xsl:variable name="rule" select="substring-before(substring-after($fields, concat($tag, '>')), ';')"/>
      <xsl:choose>
        <xsl:when test="not($rule) or (@tag = 880 and ($tag &lt; 245 or $tag >= 600))"/>
        <xsl:when test="string-length($rule) > 3">
          <xsl:call-template name="by-rule"><xsl:with-param name="rule" select="$rule"/></xsl:call-template>
        </xsl:when>
        <xsl:when test="$rule = 200"><xsl:call-template name="title"/></xsl:when>
        <xsl:when test="$rule = 210"><xsl:call-template name="imprint"/></xsl:when>
        <xsl:when test="$rule = 215"><xsl:call-template name="extent"/></xsl:when>
        <xsl:when test="$rule >= 605 and $rule &lt;= 608">
          <xsl:call-template name="subject"><xsl:with-param name="tag" select="$rule"/></xsl:call-template>
        </xsl:when>
        <xsl:when test="$rule = 600 or $rule = 601 or ($rule >= 700 and $rule &lt; 800)">
          <xsl:call-template name="name"/>
        </xsl:when>
        <xsl:when test="$rule >= 400 and $rule &lt; 500">
          <xsl:call-template name="related"><xsl:with-param name="tag" select="$rule"/></xsl:call-template>
        </xsl:when>
        <xsl:when test="$rule >= 206 and $rule &lt; 400">
          <xsl:call-template name="note"><xsl:with-param name="tag" select="$rule"/></xsl:call-template>
        </xsl:when>
        <xsl:otherwise><xsl:apply-templates select="."/></xsl:otherwise>
      </xsl:choose>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="by-rule">
    <xsl:param name="rule"/>
    <xsl:variable name="from" select="concat(substring-before(substring($rule, 6), '='), '=')"/>
    <xsl:variable name="to" select="concat(substring-after($rule, '='), '=')"/>
    <xsl:variable name="kept" select="m:subfield[contains($from, @code)]"/>
    <xsl:if test="$kept[@code != '=']">
      <datafield tag="{substring($rule, 1, 3)}" ind1="{translate(substring($rule, 4, 1), '#', ' ')}"
          ind2="{translate(substring($rule, 5, 1), '#', ' ')}">
        <xsl:for-each select="$kept">
          <xsl:call-template name="subfield">
            <xsl:with-param name="code" select="translate(@code, $from, $to)"/>
            <xsl:with-param name="keep-stop" select="starts-with($rule, '205') or starts-with($rule, '8')"/>
          </xsl:call-template>
        </xsl:for-each>
      </datafield>
    </xsl:if>
  </xsl:template>

  <!-- Numbers -->

  <xsl:template match="m:datafield[@tag = '010' or @tag = '016']">
    <xsl:variable name="agency">
      <xsl:choose>
        <xsl:when test="@tag = '010'">DLC</xsl:when>
        <xsl:when test="@ind1 = '7'"><xsl:value-of select="m:subfield[@code = '2']"/></xsl:when>
        <xsl:otherwise>CaOONL</xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:for-each select="m:subfield[@code = 'a' or @code = 'z']">
      <datafield tag="035" ind1=" " ind2=" ">
        <subfield code="{@code}"><xsl:value-of select="concat('(', $agency, ')', normalize-space())"/></subfield>
      </datafield>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '015']">
    <xsl:for-each select="m:subfield[@code = 'a']">
      <datafield tag="020" ind1=" " ind2=" "><subfield code="b"><xsl:value-of select="."/></subfield></datafield>
    </xsl:for-each>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '020']">
    <datafield tag="010" ind1=" " ind2=" ">
      <xsl:for-each select="m:subfield[contains('acqz', @code)]">
        <xsl:variable name="number" select="self::*[@code = 'a' or @code = 'z']"/>
        <xsl:call-template name="subfield">
          <xsl:with-param name="text" select="substring-before(concat($number, '('), '(')"/>
        </xsl:call-template>
        <xsl:call-template name="subfield">
          <xsl:with-param name="code" select="translate(@code, 'azqc', 'bbbd')"/>
          <xsl:with-param name="text"
              select="translate(concat(substring-after($number, '('), self::*[not($number)]), '()', '')"/>
        </xsl:call-template>
      </xsl:for-each>
    </datafield>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '024']">
    <xsl:variable name="tag" select="substring('016072013073017017017017017017', 3 * @ind1 + 1, 3)"/>
    <xsl:call-template name="by-rule">
      <xsl:with-param name="rule" select="concat(substring(concat($tag, '017'), 1, 3), '##az2=az2')"/>
    </xsl:call-template>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '060' or @tag = '080']">
    <datafield tag="{substring('686675', 1 + 3 * (@tag = '080'), 3)}" ind1=" " ind2=" ">
      <subfield code="a">
        <xsl:for-each select="m:subfield[@code = 'a' or @code = 'x']"><xsl:value-of select="."/></xsl:for-each>
      </subfield>
      <xsl:if test="@tag = '060'"><subfield code="2">usnlm</subfield></xsl:if>
    </datafield>
  </xsl:template>

  <xsl:template match="m:datafield[@tag = '040']">
    <xsl:for-each select="m:subfield[contains('acd', @code)]">
      <datafield tag="801" ind1=" " ind2="{translate(@code, 'acd', '012')}">
        <subfield code="b"><xsl:value-of select="."/></subfield>
        <xsl:for-each select="self::*[@code = 'a']/../m:subfield[@code = 'e']">
          <subfield code="g"><xsl:value-of select="."/></subfield>
        </xsl:for-each>
        <subfield code="2">marc21</subfield>
      </datafield>
    </xsl:for-each>
  </xsl:template>

  <!-- Coded data -->

  <xsl:template name="coded">
    <xsl:variable name="fixed"
        select="translate(concat(m:controlfield[@tag = '008'], '                                        '), '|#^', '   ')"/>
    <xsl:variable name="entered" select="substring($fixed, 1, 6)"/>
    <xsl:variable name="stated" select="normalize-space(m:datafield[@tag = '040']/m:subfield[@code = 'b'])"/>
    <xsl:variable name="title" select="string(m:datafield[@tag = '245'])"/>
    <datafield tag="100" ind1=" " ind2=" ">
      <subfield code="a">
        <xsl:choose>
          <xsl:when test="$entered >= 600000">19</xsl:when>
          <xsl:when test="$entered >= 0">20</xsl:when>
          <xsl:otherwise><xsl:text>  </xsl:text></xsl:otherwise>
        </xsl:choose>
        <xsl:value-of select="concat($entered, translate(substring($fixed, 7, 1), 'smrtqcdunepikb ', 'dgehfabcujigguu'),
            translate(substring($fixed, 8, 8), 'u', ' '), 'u  u0',
            substring(concat(substring($stated, 1, 3 * (string-length($stated) = 3)), $language), 1, 3),
            'y50      ', substring('baca', 1 + 2 * (translate($title, 'аеиіоАЕИІО', '') != $title), 2))"/>
      </subfield>
    </datafield>
    <xsl:call-template name="languages">
      <xsl:with-param name="main" select="normalize-space(substring($fixed, 36, 3))"/>
    </xsl:call-template>
    <xsl:call-template name="country">
      <xsl:with-param name="code" select="normalize-space(substring($fixed, 16, 3))"/>
    </xsl:call-template>
    <xsl:variable name="form" select="substring($fixed, 24, 1)"/>
    <xsl:if test="contains('at', substring(m:leader, 7, 1)) and contains('abcdfoqs', $form)">
      <datafield tag="106" ind1=" " ind2=" ">
        <subfield code="a"><xsl:value-of select="translate($form, 'abcoq', 'tttss')"/></subfield>
      </datafield>
    </xsl:if>
  </xsl:template>

  <xsl:template name="languages">
    <xsl:param name="main"/>
    <xsl:variable name="field" select="m:datafield[@tag = '041'][1]"/>
    <xsl:variable name="codes" select="$field/m:subfield[contains('adbfhk', @code)]"/>
    <xsl:if test="$codes or string-length($main) = 3">
      <datafield tag="101" ind1="{number($field/@ind1 = '1')}" ind2=" ">
        <xsl:if test="string-length($main) = 3 and not($codes[@code = 'a' or @code = 'd'])">
          <subfield code="a"><xsl:value-of select="$main"/></subfield>
        </xsl:if>
        <xsl:for-each select="$codes">
          <xsl:call-template name="language-codes">
            <xsl:with-param name="codes" select="normalize-space()"/>
          </xsl:call-template>
        </xsl:for-each>
      </datafield>
    </xsl:if>
  </xsl:template>

  <!-- Older records run several codes together: engfre. -->
  <xsl:template name="language-codes">
    <xsl:param name="codes"/>
    <xsl:if test="string-length($codes) >= 3">
      <subfield code="{translate(@code, 'dbfhk', 'adecb')}"><xsl:value-of select="substring($codes, 1, 3)"/></subfield>
      <xsl:call-template name="language-codes">
        <xsl:with-param name="codes" select="substring($codes, 4, 60)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>

  <xsl:template name="country">
    <xsl:param name="code"/>
    <xsl:variable name="iso">
      <xsl:choose>
        <xsl:when test="substring($code, 3) = 'u'">US</xsl:when>
        <xsl:when test="substring($code, 3) = 'k'">GB</xsl:when>
        <xsl:when test="substring($code, 3) = 'c'">CA</xsl:when>
        <xsl:when test="substring($code, 3) = 'a'">AU</xsl:when>
        <xsl:otherwise>
          <xsl:value-of select="substring(substring-after($countries, concat(';', substring($code, 1, 2), '=')), 1, 2)"/>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:variable>
    <xsl:if test="string($iso)">
      <datafield tag="102" ind1=" " ind2=" "><subfield code="a"><xsl:value-of select="$iso"/></subfield></datafield>
    </xsl:if>
  </xsl:template>

  <!-- Description -->

  <xsl:template name="title">
    <datafield tag="200" ind1="1" ind2=" ">
      <xsl:for-each select="m:subfield[contains('abcfghknps', @code)]">
        <xsl:variable name="before" select="normalize-space(preceding-sibling::*[1])"/>
        <xsl:variable name="mark" select="substring($before, string-length($before))"/>
        <xsl:choose>
          <xsl:when test="position() = 1 and @code != 'c' and @code != 'h'">
            <xsl:call-template name="subfield"><xsl:with-param name="code" select="'a'"/></xsl:call-template>
          </xsl:when>
          <xsl:when test="@code = 'c'">
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="'f'"/>
              <xsl:with-param name="text" select="substring-before(concat(., ' ; '), ' ; ')"/>
            </xsl:call-template>
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="'g'"/>
              <xsl:with-param name="text" select="substring-after(., ' ; ')"/>
            </xsl:call-template>
          </xsl:when>
          <xsl:when test="@code = 'h'">
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="'b'"/>
              <xsl:with-param name="text" select="translate(., '[]', '')"/>
            </xsl:call-template>
          </xsl:when>
          <xsl:when test="@code = 'b' and $mark = '='">
            <xsl:call-template name="subfield"><xsl:with-param name="code" select="'d'"/></xsl:call-template>
          </xsl:when>
          <xsl:otherwise>
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="translate(@code, 'bfgksnp', 'eeeeehi')"/>
            </xsl:call-template>
          </xsl:otherwise>
        </xsl:choose>
      </xsl:for-each>
    </datafield>
  </xsl:template>

  <!-- A 264 of distribution, manufacture or copyright has the same place in 214. -->
  <xsl:template name="imprint">
    <xsl:variable name="other" select="@tag = '264' and contains('234', @ind2)"/>
    <datafield tag="{210 + 4 * $other}" ind1=" " ind2="{substring(concat(@ind2, ' '), 2 - $other, 1)}">
      <xsl:for-each select="m:subfield[contains('abcefg', @code)]">
        <xsl:call-template name="subfield">
          <xsl:with-param name="code" select="translate(@code, 'bcfg', 'cdgh')"/>
          <xsl:with-param name="keep-stop" select="@code != 'c'"/>
        </xsl:call-template>
      </xsl:for-each>
    </datafield>
  </xsl:template>

  <xsl:template name="extent">
    <datafield tag="215" ind1=" " ind2=" ">
      <xsl:for-each select="m:subfield[contains('abce', @code)]">
        <xsl:call-template name="subfield">
          <xsl:with-param name="code" select="translate(@code, 'bc', 'cd')"/>
          <xsl:with-param name="keep-stop" select="@code != 'c'"/>
        </xsl:call-template>
      </xsl:for-each>
    </datafield>
  </xsl:template>

  <xsl:template name="note">
    <xsl:param name="tag"/>
    <datafield tag="{$tag}" ind1=" " ind2=" ">
      <subfield code="a">
        <xsl:call-template name="joined">
          <xsl:with-param name="these" select="m:subfield[not(contains('0125678=', @code))]"/>
        </xsl:call-template>
      </subfield>
    </datafield>
  </xsl:template>

  <!-- Linking entries and series, in standard subfields. In an 8XX, $0 and $9 name an authority record. -->
  <xsl:template name="related">
    <xsl:param name="tag"/>
    <xsl:variable name="series" select="@tag >= 800"/>
    <datafield tag="{$tag}" ind1=" " ind2="{number(not($series) and @ind1 = '0')}">
      <xsl:for-each select="m:subfield">
        <xsl:variable name="code">
          <xsl:choose>
            <xsl:when test="../@tag = '830' and @code = 'a'">t</xsl:when>
            <xsl:when test="$series and contains('atnpvx09=', @code)">
              <xsl:value-of select="translate(@code, 'np09', 'hi33')"/>
            </xsl:when>
            <xsl:when test="not($series) and contains('atsbdghkwxz', @code)">
              <xsl:value-of select="translate(@code, 'sbdghkwz', 'tenvps0y')"/>
            </xsl:when>
          </xsl:choose>
        </xsl:variable>
        <xsl:if test="string($code)">
          <xsl:call-template name="subfield"><xsl:with-param name="code" select="$code"/></xsl:call-template>
        </xsl:if>
      </xsl:for-each>
    </datafield>
  </xsl:template>

  <!-- Headings -->

  <xsl:template name="subject">
    <xsl:param name="tag"/>
    <datafield tag="{$tag}" ind1=" " ind2=" ">
      <xsl:for-each select="m:subfield[contains('abnpl', @code)]">
        <xsl:call-template name="subfield">
          <xsl:with-param name="code" select="translate(@code, 'bnpl', 'xhim')"/>
        </xsl:call-template>
      </xsl:for-each>
      <xsl:call-template name="heading-end"/>
    </datafield>
  </xsl:template>

  <xsl:template name="name">
    <xsl:variable name="person" select="substring(@tag, 2) = '00'"/>
    <xsl:variable name="subject" select="starts-with(@tag, '6')"/>
    <xsl:variable name="roles">
      <xsl:for-each select="m:subfield[@code = '4' or @code = substring('ej', 1 + (substring(../@tag, 2) = '11'), 1)]">
        <xsl:variable name="term" select="normalize-space(translate(., concat($capitals, '.,;'), $small))"/>
        <xsl:value-of select="substring(concat(substring-after($relators, concat(';', $term, '=')), '570'), 1, 3)"/>
        <xsl:text> </xsl:text>
      </xsl:for-each>
    </xsl:variable>
    <!-- The last digit of a 7XX: 0 the main entry, 1 another author, 2 anyone else. -->
    <xsl:variable name="rank" select="(@tag >= 700) * (1 + (string($roles) and not(contains($roles, '070'))))"/>
    <xsl:choose>
      <xsl:when test="m:subfield[@code = 't'] and @tag >= 600">
        <datafield tag="{576 + 28 * $subject}" ind1=" " ind2=" ">
          <xsl:call-template name="name-and-title"/>
          <xsl:call-template name="heading-end"/>
        </datafield>
      </xsl:when>
      <xsl:when test="$person and @ind1 = '3'">
        <datafield tag="{602 * $subject + (720 + $rank) * not($subject)}" ind1=" " ind2=" ">
          <xsl:for-each select="m:subfield[contains('acd', @code)]">
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="translate(@code, 'cd', 'df')"/>
            </xsl:call-template>
          </xsl:for-each>
          <xsl:call-template name="heading-end"><xsl:with-param name="roles" select="$roles"/></xsl:call-template>
        </datafield>
      </xsl:when>
      <xsl:when test="$person">
        <datafield tag="{600 * $subject + (700 + $rank) * not($subject)}" ind1=" " ind2="{number(@ind1 != '0')}">
          <xsl:call-template name="person"/>
          <xsl:call-template name="heading-end"><xsl:with-param name="roles" select="$roles"/></xsl:call-template>
        </datafield>
      </xsl:when>
      <xsl:otherwise>
        <datafield tag="{601 * $subject + (710 + $rank) * not($subject)}"
            ind1="{number(substring(@tag, 2) = '11')}" ind2="{translate(@ind1, ' ', '2')}">
          <xsl:for-each select="m:subfield[contains('abcdn', @code)]">
            <xsl:call-template name="subfield">
              <xsl:with-param name="code" select="translate(@code, 'cdn', 'efd')"/>
              <xsl:with-param name="text" select="translate(., substring('()', 1, 2 * contains('cdn', @code)), '')"/>
            </xsl:call-template>
          </xsl:for-each>
          <xsl:call-template name="heading-end"><xsl:with-param name="roles" select="$roles"/></xsl:call-template>
        </datafield>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="person">
    <xsl:for-each select="m:subfield[contains('abcdqu', @code)]">
      <xsl:choose>
        <xsl:when test="@code = 'a' and ../@ind1 != '0' and contains(., ',')">
          <xsl:call-template name="subfield">
            <xsl:with-param name="text" select="substring-before(., ',')"/>
          </xsl:call-template>
          <xsl:call-template name="subfield">
            <xsl:with-param name="code" select="'b'"/>
            <xsl:with-param name="text" select="substring-after(., ',')"/>
          </xsl:call-template>
        </xsl:when>
        <xsl:otherwise>
          <xsl:call-template name="subfield">
            <xsl:with-param name="code" select="translate(@code, 'bdqu', 'dfgp')"/>
            <xsl:with-param name="text" select="translate(., '()', '')"/>
          </xsl:call-template>
        </xsl:otherwise>
      </xsl:choose>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="name-and-title">
    <xsl:variable name="title" select="m:subfield[@code = 't'][1]"/>
    <xsl:call-template name="subfield">
      <xsl:with-param name="code" select="'a'"/>
      <xsl:with-param name="text">
        <xsl:call-template name="joined">
          <xsl:with-param name="these" select="$title/preceding-sibling::*[contains('abcdnq', @code)]"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
    <xsl:call-template name="subfield">
      <xsl:with-param name="code" select="'t'"/>
      <xsl:with-param name="text">
        <xsl:call-template name="joined">
          <xsl:with-param name="these" select="$title | $title/following-sibling::*[contains('fklmnoprs', @code)]"/>
        </xsl:call-template>
      </xsl:with-param>
    </xsl:call-template>
  </xsl:template>

  <!-- Subdivisions, relator codes, the thesaurus and links. -->
  <xsl:template name="heading-end">
    <xsl:param name="roles" select="''"/>
    <xsl:for-each select="m:subfield[contains('vxyz', @code) and starts-with(../@tag, '6')]">
      <xsl:call-template name="subfield">
        <xsl:with-param name="code" select="translate(@code, 'vyz', 'jzy')"/>
      </xsl:call-template>
    </xsl:for-each>
    <xsl:if test="string($roles)">
      <xsl:call-template name="roles"><xsl:with-param name="codes" select="$roles"/></xsl:call-template>
    </xsl:if>
    <xsl:if test="starts-with(@tag, '6') and contains('012356', @ind2)">
      <subfield code="2">
        <xsl:value-of select="normalize-space(substring('lc  lcchmeshnal     cae rvm ', 4 * @ind2 + 1, 4))"/>
      </subfield>
    </xsl:if>
    <xsl:for-each select="m:subfield[contains('029=', @code)]">
      <subfield code="{translate(@code, '0', '3')}"><xsl:value-of select="."/></subfield>
    </xsl:for-each>
  </xsl:template>

  <xsl:template name="roles">
    <xsl:param name="codes"/>
    <xsl:variable name="first" select="substring($codes, 1, 3)"/>
    <xsl:if test="$first">
      <xsl:if test="not(contains(substring($codes, 5), $first))">
        <subfield code="4"><xsl:value-of select="$first"/></subfield>
      </xsl:if>
      <xsl:call-template name="roles"><xsl:with-param name="codes" select="substring($codes, 5, 80)"/></xsl:call-template>
    </xsl:if>
  </xsl:template>

  <!-- Text -->

  <xsl:template name="joined">
    <xsl:param name="these"/>
    <xsl:for-each select="$these">
      <xsl:if test="position() > 1"><xsl:text> </xsl:text></xsl:if>
      <xsl:value-of select="normalize-space()"/>
    </xsl:for-each>
  </xsl:template>

  <!-- A subfield without its closing punctuation. The stop of an initial, of Jr. or of an ellipsis stays. -->
  <xsl:template name="subfield">
    <xsl:param name="code" select="@code"/>
    <xsl:param name="text" select="."/>
    <xsl:param name="keep-stop" select="false()"/>
    <xsl:variable name="whole" select="normalize-space($text)"/>
    <xsl:variable name="length" select="string-length($whole)"/>
    <xsl:variable name="last" select="substring($whole, $length)"/>
    <xsl:choose>
      <xsl:when test="not($whole)"/>
      <xsl:when test="$last = '.' and not($keep-stop)">
        <xsl:variable name="end" select="substring(concat('   ', $whole), $length, 3)"/>
        <xsl:variable name="stays" select="contains(' Jr; Sr;etc;', concat($end, ';')) or substring($end, 2) = '..'
            or (contains(' .-', substring($end, 2, 1)) and not(contains('0123456789)]', substring($end, 3))))"/>
        <subfield code="{$code}"><xsl:value-of select="substring($whole, 1, $length - not($stays))"/></subfield>
      </xsl:when>
      <xsl:when test="contains(',:;=+', $last) or ($last = '/' and not(contains($whole, '://')))">
        <xsl:if test="$length > 1">
          <subfield code="{$code}"><xsl:value-of select="normalize-space(substring($whole, 1, $length - 1))"/></subfield>
        </xsl:if>
      </xsl:when>
      <xsl:otherwise><subfield code="{$code}"><xsl:value-of select="$whole"/></subfield></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
