<?xml version="1.0" encoding="UTF-8"?>
<GP format="1" tagset="penn" granularity="default" lexicalized="yes" comment="Induced from 2 sentences, 13 words and 8 phrases.&#10;Minimum support 0, minimum confidence 0.6.&#10;Figures are [support] or [support, confidence]. A property that was never violated shows no confidence.">
  <Start name="S"/>
  <Phrase index="0" name="NP">
    <Constituents support="4" confidence="1">
      <Constituent index="0:0" name="DT"/>
      <Constituent index="0:1" name="NN"/>
      <Constituent index="0:2" name="JJ"/>
      <Constituent index="0:3" name="NNS"/>
    </Constituents>
    <Characterization>
      <Property index="0:0" type="obligation" forme="unary" source="NP" target="NN" support="4" confidence="1"/>
      <Property index="0:1" type="obligation" forme="unary" source="NP" target="NNS" support="4" confidence="1"/>
      <Property index="0:2" type="uniqueness" forme="unary" source="NP" target="DT" support="4" confidence="1"/>
      <Property index="0:3" type="uniqueness" forme="unary" source="NP" target="NN" support="3" confidence="1"/>
      <Property index="0:4" type="uniqueness" forme="unary" source="NP" target="JJ" support="1" confidence="1"/>
      <Property index="0:5" type="uniqueness" forme="unary" source="NP" target="NNS" support="1" confidence="1"/>
      <Property index="0:6" type="linearity" forme="binary" source="DT" target="NN" support="3" confidence="1"/>
      <Property index="0:7" type="linearity" forme="binary" source="DT" target="JJ" support="1" confidence="1"/>
      <Property index="0:8" type="linearity" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="0:9" type="linearity" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
      <Property index="0:10" type="adjacency" forme="binary" source="DT" target="NN" support="3" confidence="0.666667"/>
      <Property index="0:11" type="adjacency" forme="binary" source="DT" target="JJ" support="1" confidence="1"/>
      <Property index="0:12" type="adjacency" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="0:13" type="adjacency" forme="binary" source="NN" target="JJ" support="1" confidence="1"/>
      <Property index="0:14" type="requirement" forme="binary" source="DT" target="NN" support="4" confidence="0.75"/>
      <Property index="0:15" type="requirement" forme="binary" source="NN" target="DT" support="3" confidence="1"/>
      <Property index="0:16" type="requirement" forme="binary" source="JJ" target="DT" support="1" confidence="1"/>
      <Property index="0:17" type="requirement" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
      <Property index="0:18" type="requirement" forme="binary" source="NNS" target="DT" support="1" confidence="1"/>
      <Property index="0:19" type="exclusion" forme="binary" source="NN" target="NNS" support="0.75" confidence="1"/>
      <Property index="0:20" type="exclusion" forme="binary" source="JJ" target="NNS" support="0.25" confidence="1"/>
      <Property index="0:21" type="dependency" forme="binary" source="DT" target="NN" support="3" confidence="1"/>
      <Property index="0:22" type="dependency" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="0:23" type="dependency" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="DT"/><Child name="NN"/></Production>
    <Production count="1"><Child name="DT"/><Child name="JJ"/><Child name="NN"/></Production>
    <Production count="1"><Child name="DT"/><Child name="NNS"/></Production>
  </Phrase>
  <Phrase index="1" name="S">
    <Constituents support="2" confidence="1">
      <Constituent index="1:0" name="."/>
      <Constituent index="1:1" name="NP"/>
      <Constituent index="1:2" name="VP"/>
    </Constituents>
    <Characterization>
      <Property index="1:0" type="obligation" forme="unary" source="S" target="VP" support="2" confidence="1"/>
      <Property index="1:1" type="uniqueness" forme="unary" source="S" target="." support="2" confidence="1"/>
      <Property index="1:2" type="uniqueness" forme="unary" source="S" target="NP" support="2" confidence="1"/>
      <Property index="1:3" type="uniqueness" forme="unary" source="S" target="VP" support="2" confidence="1"/>
      <Property index="1:4" type="linearity" forme="binary" source="NP" target="." support="2" confidence="1"/>
      <Property index="1:5" type="linearity" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="1:6" type="linearity" forme="binary" source="VP" target="." support="2" confidence="1"/>
      <Property index="1:7" type="adjacency" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="1:8" type="adjacency" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="1:9" type="requirement" forme="binary" source="." target="NP" support="2" confidence="1"/>
      <Property index="1:10" type="requirement" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="1:11" type="requirement" forme="binary" source="NP" target="." support="2" confidence="1"/>
      <Property index="1:12" type="requirement" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="1:13" type="requirement" forme="binary" source="VP" target="." support="2" confidence="1"/>
      <Property index="1:14" type="requirement" forme="binary" source="VP" target="NP" support="2" confidence="1"/>
      <Property index="1:15" type="dependency" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="1:16" type="dependency" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="NP"/><Child name="VP"/><Child name="."/></Production>
  </Phrase>
  <Phrase index="2" name="VP">
    <Constituents support="2" confidence="1">
      <Constituent index="2:0" name="NP"/>
      <Constituent index="2:1" name="VBD"/>
    </Constituents>
    <Characterization>
      <Property index="2:0" type="obligation" forme="unary" source="VP" target="VBD" support="2" confidence="1"/>
      <Property index="2:1" type="uniqueness" forme="unary" source="VP" target="NP" support="2" confidence="1"/>
      <Property index="2:2" type="uniqueness" forme="unary" source="VP" target="VBD" support="2" confidence="1"/>
      <Property index="2:3" type="linearity" forme="binary" source="VBD" target="NP" support="2" confidence="1"/>
      <Property index="2:4" type="adjacency" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
      <Property index="2:5" type="requirement" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
      <Property index="2:6" type="requirement" forme="binary" source="VBD" target="NP" support="2" confidence="1"/>
      <Property index="2:7" type="dependency" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="VBD"/><Child name="NP"/></Production>
  </Phrase>
  <Phrase index="3" name="NP[NN]">
    <Constituents support="3" confidence="1">
      <Constituent index="3:0" name="DT"/>
      <Constituent index="3:1" name="NN"/>
      <Constituent index="3:2" name="JJ"/>
    </Constituents>
    <Characterization>
      <Property index="3:0" type="obligation" forme="unary" source="NP[NN]" target="NN" support="3" confidence="1"/>
      <Property index="3:1" type="uniqueness" forme="unary" source="NP[NN]" target="DT" support="3" confidence="1"/>
      <Property index="3:2" type="uniqueness" forme="unary" source="NP[NN]" target="NN" support="3" confidence="1"/>
      <Property index="3:3" type="uniqueness" forme="unary" source="NP[NN]" target="JJ" support="1" confidence="1"/>
      <Property index="3:4" type="linearity" forme="binary" source="DT" target="NN" support="3" confidence="1"/>
      <Property index="3:5" type="linearity" forme="binary" source="DT" target="JJ" support="1" confidence="1"/>
      <Property index="3:6" type="linearity" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
      <Property index="3:7" type="adjacency" forme="binary" source="DT" target="NN" support="3" confidence="0.666667"/>
      <Property index="3:8" type="adjacency" forme="binary" source="DT" target="JJ" support="1" confidence="1"/>
      <Property index="3:9" type="adjacency" forme="binary" source="NN" target="JJ" support="1" confidence="1"/>
      <Property index="3:10" type="requirement" forme="binary" source="DT" target="NN" support="3" confidence="1"/>
      <Property index="3:11" type="requirement" forme="binary" source="NN" target="DT" support="3" confidence="1"/>
      <Property index="3:12" type="requirement" forme="binary" source="JJ" target="DT" support="1" confidence="1"/>
      <Property index="3:13" type="requirement" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
      <Property index="3:14" type="dependency" forme="binary" source="DT" target="NN" support="3" confidence="1"/>
      <Property index="3:15" type="dependency" forme="binary" source="JJ" target="NN" support="1" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="DT"/><Child name="NN"/></Production>
    <Production count="1"><Child name="DT"/><Child name="JJ"/><Child name="NN"/></Production>
  </Phrase>
  <Phrase index="4" name="S[VBD]">
    <Constituents support="2" confidence="1">
      <Constituent index="4:0" name="."/>
      <Constituent index="4:1" name="NP"/>
      <Constituent index="4:2" name="VP"/>
    </Constituents>
    <Characterization>
      <Property index="4:0" type="obligation" forme="unary" source="S[VBD]" target="VP" support="2" confidence="1"/>
      <Property index="4:1" type="uniqueness" forme="unary" source="S[VBD]" target="." support="2" confidence="1"/>
      <Property index="4:2" type="uniqueness" forme="unary" source="S[VBD]" target="NP" support="2" confidence="1"/>
      <Property index="4:3" type="uniqueness" forme="unary" source="S[VBD]" target="VP" support="2" confidence="1"/>
      <Property index="4:4" type="linearity" forme="binary" source="NP" target="." support="2" confidence="1"/>
      <Property index="4:5" type="linearity" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="4:6" type="linearity" forme="binary" source="VP" target="." support="2" confidence="1"/>
      <Property index="4:7" type="adjacency" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="4:8" type="adjacency" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="4:9" type="requirement" forme="binary" source="." target="NP" support="2" confidence="1"/>
      <Property index="4:10" type="requirement" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="4:11" type="requirement" forme="binary" source="NP" target="." support="2" confidence="1"/>
      <Property index="4:12" type="requirement" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
      <Property index="4:13" type="requirement" forme="binary" source="VP" target="." support="2" confidence="1"/>
      <Property index="4:14" type="requirement" forme="binary" source="VP" target="NP" support="2" confidence="1"/>
      <Property index="4:15" type="dependency" forme="binary" source="." target="VP" support="2" confidence="1"/>
      <Property index="4:16" type="dependency" forme="binary" source="NP" target="VP" support="2" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="NP"/><Child name="VP"/><Child name="."/></Production>
  </Phrase>
  <Phrase index="5" name="VP[VBD]">
    <Constituents support="2" confidence="1">
      <Constituent index="5:0" name="NP"/>
      <Constituent index="5:1" name="VBD"/>
    </Constituents>
    <Characterization>
      <Property index="5:0" type="obligation" forme="unary" source="VP[VBD]" target="VBD" support="2" confidence="1"/>
      <Property index="5:1" type="uniqueness" forme="unary" source="VP[VBD]" target="NP" support="2" confidence="1"/>
      <Property index="5:2" type="uniqueness" forme="unary" source="VP[VBD]" target="VBD" support="2" confidence="1"/>
      <Property index="5:3" type="linearity" forme="binary" source="VBD" target="NP" support="2" confidence="1"/>
      <Property index="5:4" type="adjacency" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
      <Property index="5:5" type="requirement" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
      <Property index="5:6" type="requirement" forme="binary" source="VBD" target="NP" support="2" confidence="1"/>
      <Property index="5:7" type="dependency" forme="binary" source="NP" target="VBD" support="2" confidence="1"/>
    </Characterization>
    <Production count="2"><Child name="VBD"/><Child name="NP"/></Production>
  </Phrase>
  <Phrase index="6" name="NP[NNS]">
    <Constituents support="1" confidence="1">
      <Constituent index="6:0" name="DT"/>
      <Constituent index="6:1" name="NNS"/>
    </Constituents>
    <Characterization>
      <Property index="6:0" type="obligation" forme="unary" source="NP[NNS]" target="NNS" support="1" confidence="1"/>
      <Property index="6:1" type="uniqueness" forme="unary" source="NP[NNS]" target="DT" support="1" confidence="1"/>
      <Property index="6:2" type="uniqueness" forme="unary" source="NP[NNS]" target="NNS" support="1" confidence="1"/>
      <Property index="6:3" type="linearity" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="6:4" type="adjacency" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="6:5" type="requirement" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
      <Property index="6:6" type="requirement" forme="binary" source="NNS" target="DT" support="1" confidence="1"/>
      <Property index="6:7" type="dependency" forme="binary" source="DT" target="NNS" support="1" confidence="1"/>
    </Characterization>
    <Production count="1"><Child name="DT"/><Child name="NNS"/></Production>
  </Phrase>
  <HeadCounts>["","sentences",["c4"],[["a003dfabd8",1]]]</HeadCounts>
  <HeadCounts>["","sentences",["f1"],[["26a5748a73",1]]]</HeadCounts>
  <HeadCounts>[".","adjacency",[],[["S VP .",2]]]</HeadCounts>
  <HeadCounts>[".","left edge",[],[["",2]]]</HeadCounts>
  <HeadCounts>[".","tagging",[],[[".",2]]]</HeadCounts>
  <HeadCounts>[".","word adjacency",[],[["S VP .",2]]]</HeadCounts>
  <HeadCounts>["DT","adjacency",[],[["VP VBD NP",2]]]</HeadCounts>
  <HeadCounts>["DT","left edge",[],[["NP",4]]]</HeadCounts>
  <HeadCounts>["DT","word adjacency",[],[["VP VBD NP",2]]]</HeadCounts>
  <HeadCounts>["DT JJ NN","bracketing",[],[["NP DT JJ NN",1]]]</HeadCounts>
  <HeadCounts>["DT NN","bracketing",[],[["NP DT NN",2]]]</HeadCounts>
  <HeadCounts>["DT NN VBD DT NN .","bracketing",[],[["S NP VP .",1]]]</HeadCounts>
  <HeadCounts>["DT NNS","bracketing",[],[["NP DT NNS",1]]]</HeadCounts>
  <HeadCounts>["JJ","adjacency",[],[["NP DT JJ",1]]]</HeadCounts>
  <HeadCounts>["JJ","left edge",[],[["",1]]]</HeadCounts>
  <HeadCounts>["JJ","word adjacency",[],[["NP DT JJ",1]]]</HeadCounts>
  <HeadCounts>["NN","adjacency",[],[["NP DT NN",2],["NP JJ NN",1]]]</HeadCounts>
  <HeadCounts>["NN","left edge",[],[["",3]]]</HeadCounts>
  <HeadCounts>["NN","projection",[],[["NP",3]]]</HeadCounts>
  <HeadCounts>["NN","word adjacency",[],[["NP DT NN",2],["NP JJ NN",1]]]</HeadCounts>
  <HeadCounts>["NNS","adjacency",[],[["NP DT NNS",1]]]</HeadCounts>
  <HeadCounts>["NNS","left edge",[],[["",1]]]</HeadCounts>
  <HeadCounts>["NNS","projection",[],[["NP",1]]]</HeadCounts>
  <HeadCounts>["NNS","word adjacency",[],[["NP DT NNS",1]]]</HeadCounts>
  <HeadCounts>["NP","attachment",[],[["+",2],["-",2]]]</HeadCounts>
  <HeadCounts>["NP","government",[],[["S",2],["VP",2]]]</HeadCounts>
  <HeadCounts>["NP","left edge",[],[["",2],["S",2]]]</HeadCounts>
  <HeadCounts>["S","government",[],[["",2]]]</HeadCounts>
  <HeadCounts>["VBD","adjacency",[],[["S NP VP",2]]]</HeadCounts>
  <HeadCounts>["VBD","left edge",[],[["VP",2]]]</HeadCounts>
  <HeadCounts>["VBD","projection",[],[["VP",2]]]</HeadCounts>
  <HeadCounts>["VBD","word adjacency",[],[["S NP VP",2]]]</HeadCounts>
  <HeadCounts>["VBD DT NN","bracketing",[],[["VP VBD NP",1]]]</HeadCounts>
  <HeadCounts>["VBD DT NNS","bracketing",[],[["VP VBD NP",1]]]</HeadCounts>
  <HeadCounts>["VP","government",[],[["S",2]]]</HeadCounts>
  <HeadCounts>["VP","left edge",[],[["",2]]]</HeadCounts>
  <HeadCounts>["VP","projection",[],[["S",2]]]</HeadCounts>
  <HeadCounts>["ds","tagging",[],[["NNS",1]]]</HeadCounts>
  <HeadCounts>["ed","tagging",[],[["VBD",1]]]</HeadCounts>
  <HeadCounts>["ft","tagging",[],[["VBD",1]]]</HeadCounts>
  <HeadCounts>["he","tagging",[],[["DT",4]]]</HeadCounts>
  <HeadCounts>["in","tagging",[],[["NN",1]]]</HeadCounts>
  <HeadCounts>["ld","tagging",[],[["JJ",1]]]</HeadCounts>
  <HeadCounts>["ry","tagging",[],[["NN",1]]]</HeadCounts>
  <HeadCounts>["ur","tagging",[],[["NN",1]]]</HeadCounts>
</GP>
