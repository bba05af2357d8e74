<icu_chain locale="">
  <transform rule="[\'’‘`[:Lm:]] Remove"/>
  <transliterate rule="[^[:L:][:M:][:N:]] > ' ';"/>
  <tokenize rule="l"/>
  <transform rule="[:WhiteSpace:] Remove"/>
  <display/>
  <transform rule="NFD; [:M:] Remove; Lower"/>
  <transliterate rule="ґ > г; ł > l; ø > o; đ > d; ß > ss;"/>
</icu_chain>
