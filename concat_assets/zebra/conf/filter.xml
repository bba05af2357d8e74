<!-- Records arrive with their index entries, so the extraction has no steps. Zebra crashes without it. -->
<dom xmlns="http://indexdata.com/zebra-2.0">
  <input><xmlreader level="1"/></input>
  <extract/>
  <!-- The entries are stored too, because a scan takes the forms that it shows from them. -->
  <store/>
  <retrieve name="marcxml"><xslt stylesheet="marcxml.xsl"/></retrieve>
</dom>
