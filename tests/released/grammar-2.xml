<?xml version="1.0" encoding="UTF-8"?>
<GP format="2" tagset="ud" granularity="min">
  <Phrase index="0" name="VERB">
    <Characterization>
      <Property index="0:0" type="agreement" forme="binary" source="nsubj[has!=conj]" target="head|aux[verbform=Fin]" feature="number" patterns="source target" support="40" confidence="0.975" comment="a subject agrees with its verb in number"/>
    </Characterization>
  </Phrase>
  <Phrase index="1" name="ADJ">
    <Characterization>
      <Property index="1:0" type="agreement" forme="binary" source="nsubj[has!=conj]" target="head|aux[verbform=Fin]" feature="number" patterns="source target" support="40" confidence="0.975" comment="a subject agrees with its verb in number"/>
    </Characterization>
  </Phrase>
</GP>
