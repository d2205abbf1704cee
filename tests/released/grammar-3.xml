<?xml version="1.0" encoding="UTF-8"?>
<GP format="3" tagset="penn" granularity="default">
  <Phrase index="0" name="NP">
    <Characterization>
      <Property index="0:0" type="uniqueness" forme="unary" source="NP" target="NN[sister!=CC]" patterns="target" support="40" confidence="0.975"/>
      <Property index="0:1" type="exclusion" forme="binary" source="CD" target="NNS|NN[number=singular]" patterns="target" comment="That leaves number=plural."/>
    </Characterization>
  </Phrase>
  <Lexicon>{"DT":120} the</Lexicon>
  <Lexicon>{"NN":2,"VB":1} bark sail</Lexicon>
</GP>
