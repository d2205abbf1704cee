<root><document><sentences><sentence id="1">
<parse>(ROOT (NP (NN ferry) (DT the)))</parse>
<pg:Sentence xmlns:pg="urn:pgsolver:inline:1" number="1" evaluated="10" violated="1" satisfaction="0.9" weighted_satisfaction="0.9" tagset="penn" granularity="default" properties="all">
  <pg:Characterization node="1" start="0" end="2" words="ferry the" category="NP" children="NN DT" sat="-" evaluated="10" violated="1" satisfaction="0.9" weighted_satisfaction="0.9">
    <pg:Property type="linearity" source="DT" target="NN" sat="-"/>
    <pg:Property type="constituency" source="NP" target="" sat="+"/>
    <pg:Property type="obligation" source="NP" target="NN" sat="+"/>
    <pg:Property type="uniqueness" source="NP" target="DT" sat="+"/>
    <pg:Property type="uniqueness" source="NP" target="NN" sat="+"/>
    <pg:Property type="requirement" source="NN" target="DT" sat="+"/>
    <pg:Property type="exclusion" source="NN" target="NNS" sat="+"/>
    <pg:Property type="exclusion" source="NN" target="NNP" sat="+"/>
    <pg:Property type="exclusion" source="PRP" target="NN" sat="+"/>
    <pg:Property type="exclusion" source="PRP" target="DT" sat="+"/>
  </pg:Characterization>
</pg:Sentence></sentence></sentences></document></root>
