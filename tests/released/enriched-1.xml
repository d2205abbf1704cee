<?xml version="1.0" encoding="UTF-8"?>
<XML_file_ATB penntree_name="" version="1" tagset="penn" granularity="default" properties="violated">
  <Paragraph index="0" evaluated="38" violated="0" satisfaction="1.0" weighted_satisfaction="1.0">
    <Category index="0" label="S">
      <Category index="0:0" label="NP">
        <Category index="0:0:0" label="DT" value="The"/>
        <Category index="0:0:1" label="NN" value="ferry"/>
      </Category>
      <Category index="0:1" label="VP">
        <Category index="0:1:0" label="VBD" value="left"/>
        <Category index="0:1:1" label="NP">
          <Category index="0:1:1:0" label="DT" value="the"/>
          <Category index="0:1:1:1" label="NN" value="harbour"/>
        </Category>
      </Category>
      <Category index="0:2" label="." value="."/>
    </Category>
  </Paragraph>
  <Paragraph index="1" failed="true"/>
  <Paragraph index="2" wrapper="" evaluated="20" violated="3" satisfaction="0.85" weighted_satisfaction="0.85">
    <Category index="2" label="S">
      <Category index="2:0" label="NP-SBJ-1">
        <Category index="2:0:0" label="-NONE-" value="*"/>
      </Category>
      <Category index="2:1" label="VP">
        <Category index="2:1:0" label="NP">
          <Category index="2:1:0:0" label="NN" value="R&amp;D"/>
          <Characterization nb_const="1" sat="-" evaluated="7" violated="1" satisfaction="0.857143" weighted_satisfaction="0.857143">
            <Property index="2:1:0:0" type="requirement" forme="binary" source="NN" target="DT" sat="-"/>
          </Characterization>
        </Category>
        <Category index="2:1:1" label="VBD" value="left"/>
        <Characterization nb_const="2" sat="-" evaluated="9" violated="1" satisfaction="0.888889" weighted_satisfaction="0.888889">
          <Property index="2:1:0" type="linearity" forme="binary" source="VBD" target="NP" sat="-"/>
        </Characterization>
      </Category>
      <Characterization nb_const="1" sat="-" evaluated="4" violated="1" satisfaction="0.75" weighted_satisfaction="0.75">
        <Property index="2:0" type="requirement" forme="binary" source="VP" target="NP" sat="-"/>
      </Characterization>
    </Category>
  </Paragraph>
</XML_file_ATB>
