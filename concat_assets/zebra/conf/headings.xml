<icu_chain locale="">
  <display/>
  <transform rule="NFD; [\'’‘`[:Lm:][:M:]] Remove; Lower"/>
  <transliterate rule="^ [^[:L:][:N:]]+ > ; [^[:L:][:N:]]+ } [[:L:][:N:]] > ' '; [^[:L:][:N:]] > ;"/>
  <transliterate rule="ґ > г; ł > l; ø > o; đ > d; ß > ss;"/>
</icu_chain>
