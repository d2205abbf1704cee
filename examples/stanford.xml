<?xml version="1.0" encoding="UTF-8"?>
<!-- Model-written, in the shape of CoreNLP's XML: the sentences of parsed.mrg, four of them with a mistake. -->
<root>
  <document>
    <sentences>
      <sentence id="1">
        <tokens>
          <token id="1">
            <word>The</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>0</CharacterOffsetBegin>
            <CharacterOffsetEnd>3</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="2">
            <word>pilot</word>
            <lemma>pilot</lemma>
            <CharacterOffsetBegin>4</CharacterOffsetBegin>
            <CharacterOffsetEnd>9</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="3">
            <word>read</word>
            <lemma>read</lemma>
            <CharacterOffsetBegin>10</CharacterOffsetBegin>
            <CharacterOffsetEnd>14</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="4">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>15</CharacterOffsetBegin>
            <CharacterOffsetEnd>18</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="5">
            <word>old</word>
            <lemma>old</lemma>
            <CharacterOffsetBegin>19</CharacterOffsetBegin>
            <CharacterOffsetEnd>22</CharacterOffsetEnd>
            <POS>JJ</POS>
          </token>
          <token id="6">
            <word>chart</word>
            <lemma>chart</lemma>
            <CharacterOffsetBegin>23</CharacterOffsetBegin>
            <CharacterOffsetEnd>28</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="7">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>28</CharacterOffsetBegin>
            <CharacterOffsetEnd>29</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (DT The) (NN pilot)) (VP (VBD read) (NP (DT the) (JJ old) (NN chart))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">read</dependent>
          </dep>
          <dep type="det">
            <governor idx="2">pilot</governor>
            <dependent idx="1">The</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">read</governor>
            <dependent idx="2">pilot</dependent>
          </dep>
          <dep type="det">
            <governor idx="6">chart</governor>
            <dependent idx="4">the</dependent>
          </dep>
          <dep type="amod">
            <governor idx="6">chart</governor>
            <dependent idx="5">old</dependent>
          </dep>
          <dep type="obj">
            <governor idx="3">read</governor>
            <dependent idx="6">chart</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">read</governor>
            <dependent idx="7">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="2">
        <tokens>
          <token id="1">
            <word>captain</word>
            <lemma>captain</lemma>
            <CharacterOffsetBegin>30</CharacterOffsetBegin>
            <CharacterOffsetEnd>37</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="2">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>38</CharacterOffsetBegin>
            <CharacterOffsetEnd>41</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="3">
            <word>smiled</word>
            <lemma>smile</lemma>
            <CharacterOffsetBegin>42</CharacterOffsetBegin>
            <CharacterOffsetEnd>48</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="4">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>48</CharacterOffsetBegin>
            <CharacterOffsetEnd>49</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (NN captain) (DT the)) (VP (VBD smiled)) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">smiled</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">smiled</governor>
            <dependent idx="1">captain</dependent>
          </dep>
          <dep type="det">
            <governor idx="1">captain</governor>
            <dependent idx="2">the</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">smiled</governor>
            <dependent idx="4">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="3">
        <tokens>
          <token id="1">
            <word>We</word>
            <lemma>we</lemma>
            <CharacterOffsetBegin>50</CharacterOffsetBegin>
            <CharacterOffsetEnd>52</CharacterOffsetEnd>
            <POS>PRP</POS>
          </token>
          <token id="2">
            <word>walked</word>
            <lemma>walk</lemma>
            <CharacterOffsetBegin>53</CharacterOffsetBegin>
            <CharacterOffsetEnd>59</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="3">
            <word>along</word>
            <lemma>along</lemma>
            <CharacterOffsetBegin>60</CharacterOffsetBegin>
            <CharacterOffsetEnd>65</CharacterOffsetEnd>
            <POS>IN</POS>
          </token>
          <token id="4">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>66</CharacterOffsetBegin>
            <CharacterOffsetEnd>69</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="5">
            <word>quay</word>
            <lemma>quay</lemma>
            <CharacterOffsetBegin>70</CharacterOffsetBegin>
            <CharacterOffsetEnd>74</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="6">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>74</CharacterOffsetBegin>
            <CharacterOffsetEnd>75</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (PRP We)) (VP (VBD walked) (PP (IN along) (NP (DT the) (NN quay)))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="2">walked</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="2">walked</governor>
            <dependent idx="1">We</dependent>
          </dep>
          <dep type="case">
            <governor idx="5">quay</governor>
            <dependent idx="3">along</dependent>
          </dep>
          <dep type="det">
            <governor idx="5">quay</governor>
            <dependent idx="4">the</dependent>
          </dep>
          <dep type="obl">
            <governor idx="2">walked</governor>
            <dependent idx="5">quay</dependent>
          </dep>
          <dep type="punct">
            <governor idx="2">walked</governor>
            <dependent idx="6">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="4">
        <tokens>
          <token id="1">
            <word>The</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>76</CharacterOffsetBegin>
            <CharacterOffsetEnd>79</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="2">
            <word>waves</word>
            <lemma>wave</lemma>
            <CharacterOffsetBegin>80</CharacterOffsetBegin>
            <CharacterOffsetEnd>85</CharacterOffsetEnd>
            <POS>NNS</POS>
          </token>
          <token id="3">
            <word>grew</word>
            <lemma>grow</lemma>
            <CharacterOffsetBegin>86</CharacterOffsetBegin>
            <CharacterOffsetEnd>90</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="4">
            <word>tall</word>
            <lemma>tall</lemma>
            <CharacterOffsetBegin>91</CharacterOffsetBegin>
            <CharacterOffsetEnd>95</CharacterOffsetEnd>
            <POS>JJ</POS>
          </token>
          <token id="5">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>95</CharacterOffsetBegin>
            <CharacterOffsetEnd>96</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (DT The) (NNS waves)) (VP (VBD grew) (ADJP (JJ tall)) (. .)))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">grew</dependent>
          </dep>
          <dep type="det">
            <governor idx="2">waves</governor>
            <dependent idx="1">The</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">grew</governor>
            <dependent idx="2">waves</dependent>
          </dep>
          <dep type="xcomp">
            <governor idx="3">grew</governor>
            <dependent idx="4">tall</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">grew</governor>
            <dependent idx="5">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="5">
        <tokens>
          <token id="1">
            <word>They</word>
            <lemma>they</lemma>
            <CharacterOffsetBegin>97</CharacterOffsetBegin>
            <CharacterOffsetEnd>101</CharacterOffsetEnd>
            <POS>PRP</POS>
          </token>
          <token id="2">
            <word>rowed</word>
            <lemma>row</lemma>
            <CharacterOffsetBegin>102</CharacterOffsetBegin>
            <CharacterOffsetEnd>107</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="3">
            <word>to</word>
            <lemma>to</lemma>
            <CharacterOffsetBegin>108</CharacterOffsetBegin>
            <CharacterOffsetEnd>110</CharacterOffsetEnd>
            <POS>IN</POS>
          </token>
          <token id="4">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>111</CharacterOffsetBegin>
            <CharacterOffsetEnd>114</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="5">
            <word>island</word>
            <lemma>island</lemma>
            <CharacterOffsetBegin>115</CharacterOffsetBegin>
            <CharacterOffsetEnd>121</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="6">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>121</CharacterOffsetBegin>
            <CharacterOffsetEnd>122</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (PRP They)) (VP (VBD rowed) (PP (IN to)) (NP (DT the) (NN island))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="2">rowed</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="2">rowed</governor>
            <dependent idx="1">They</dependent>
          </dep>
          <dep type="obl">
            <governor idx="2">rowed</governor>
            <dependent idx="3">to</dependent>
          </dep>
          <dep type="det">
            <governor idx="5">island</governor>
            <dependent idx="4">the</dependent>
          </dep>
          <dep type="obj">
            <governor idx="2">rowed</governor>
            <dependent idx="5">island</dependent>
          </dep>
          <dep type="punct">
            <governor idx="2">rowed</governor>
            <dependent idx="6">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="6">
        <tokens>
          <token id="1">
            <word>A</word>
            <lemma>a</lemma>
            <CharacterOffsetBegin>123</CharacterOffsetBegin>
            <CharacterOffsetEnd>124</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="2">
            <word>bell</word>
            <lemma>bell</lemma>
            <CharacterOffsetBegin>125</CharacterOffsetBegin>
            <CharacterOffsetEnd>129</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="3">
            <word>rang</word>
            <lemma>ring</lemma>
            <CharacterOffsetBegin>130</CharacterOffsetBegin>
            <CharacterOffsetEnd>134</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="4">
            <word>in</word>
            <lemma>in</lemma>
            <CharacterOffsetBegin>135</CharacterOffsetBegin>
            <CharacterOffsetEnd>137</CharacterOffsetEnd>
            <POS>IN</POS>
          </token>
          <token id="5">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>138</CharacterOffsetBegin>
            <CharacterOffsetEnd>141</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="6">
            <word>fog</word>
            <lemma>fog</lemma>
            <CharacterOffsetBegin>142</CharacterOffsetBegin>
            <CharacterOffsetEnd>145</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="7">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>145</CharacterOffsetBegin>
            <CharacterOffsetEnd>146</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (DT A) (NN bell)) (VP (VBD rang) (PP (IN in) (NP (DT the) (NN fog)))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">rang</dependent>
          </dep>
          <dep type="det">
            <governor idx="2">bell</governor>
            <dependent idx="1">A</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">rang</governor>
            <dependent idx="2">bell</dependent>
          </dep>
          <dep type="case">
            <governor idx="6">fog</governor>
            <dependent idx="4">in</dependent>
          </dep>
          <dep type="det">
            <governor idx="6">fog</governor>
            <dependent idx="5">the</dependent>
          </dep>
          <dep type="obl">
            <governor idx="3">rang</governor>
            <dependent idx="6">fog</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">rang</governor>
            <dependent idx="7">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="7">
        <tokens>
          <token id="1">
            <word>The</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>147</CharacterOffsetBegin>
            <CharacterOffsetEnd>150</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="2">
            <word>crew</word>
            <lemma>crew</lemma>
            <CharacterOffsetBegin>151</CharacterOffsetBegin>
            <CharacterOffsetEnd>155</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="3">
            <word>ropes</word>
            <lemma>rope</lemma>
            <CharacterOffsetBegin>156</CharacterOffsetBegin>
            <CharacterOffsetEnd>161</CharacterOffsetEnd>
            <POS>NNS</POS>
          </token>
          <token id="4">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>162</CharacterOffsetBegin>
            <CharacterOffsetEnd>165</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="5">
            <word>boat</word>
            <lemma>boat</lemma>
            <CharacterOffsetBegin>166</CharacterOffsetBegin>
            <CharacterOffsetEnd>170</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="6">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>170</CharacterOffsetBegin>
            <CharacterOffsetEnd>171</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (DT The) (NN crew)) (VP (NNS ropes) (NP (DT the) (NN boat))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">ropes</dependent>
          </dep>
          <dep type="det">
            <governor idx="2">crew</governor>
            <dependent idx="1">The</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">ropes</governor>
            <dependent idx="2">crew</dependent>
          </dep>
          <dep type="det">
            <governor idx="5">boat</governor>
            <dependent idx="4">the</dependent>
          </dep>
          <dep type="obj">
            <governor idx="3">ropes</governor>
            <dependent idx="5">boat</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">ropes</governor>
            <dependent idx="6">.</dependent>
          </dep>
        </dependencies>
      </sentence>
      <sentence id="8">
        <tokens>
          <token id="1">
            <word>Two</word>
            <lemma>two</lemma>
            <CharacterOffsetBegin>172</CharacterOffsetBegin>
            <CharacterOffsetEnd>175</CharacterOffsetEnd>
            <POS>CD</POS>
          </token>
          <token id="2">
            <word>gulls</word>
            <lemma>gull</lemma>
            <CharacterOffsetBegin>176</CharacterOffsetBegin>
            <CharacterOffsetEnd>181</CharacterOffsetEnd>
            <POS>NNS</POS>
          </token>
          <token id="3">
            <word>circled</word>
            <lemma>circle</lemma>
            <CharacterOffsetBegin>182</CharacterOffsetBegin>
            <CharacterOffsetEnd>189</CharacterOffsetEnd>
            <POS>VBD</POS>
          </token>
          <token id="4">
            <word>the</word>
            <lemma>the</lemma>
            <CharacterOffsetBegin>190</CharacterOffsetBegin>
            <CharacterOffsetEnd>193</CharacterOffsetEnd>
            <POS>DT</POS>
          </token>
          <token id="5">
            <word>mast</word>
            <lemma>mast</lemma>
            <CharacterOffsetBegin>194</CharacterOffsetBegin>
            <CharacterOffsetEnd>198</CharacterOffsetEnd>
            <POS>NN</POS>
          </token>
          <token id="6">
            <word>.</word>
            <lemma>.</lemma>
            <CharacterOffsetBegin>198</CharacterOffsetBegin>
            <CharacterOffsetEnd>199</CharacterOffsetEnd>
            <POS>.</POS>
          </token>
        </tokens>
        <parse>(ROOT (S (NP (CD Two) (NNS gulls)) (VP (VBD circled) (NP (DT the) (NN mast))) (. .))) </parse>
        <dependencies type="basic-dependencies">
          <dep type="root">
            <governor idx="0">ROOT</governor>
            <dependent idx="3">circled</dependent>
          </dep>
          <dep type="nummod">
            <governor idx="2">gulls</governor>
            <dependent idx="1">Two</dependent>
          </dep>
          <dep type="nsubj">
            <governor idx="3">circled</governor>
            <dependent idx="2">gulls</dependent>
          </dep>
          <dep type="det">
            <governor idx="5">mast</governor>
            <dependent idx="4">the</dependent>
          </dep>
          <dep type="obj">
            <governor idx="3">circled</governor>
            <dependent idx="5">mast</dependent>
          </dep>
          <dep type="punct">
            <governor idx="3">circled</governor>
            <dependent idx="6">.</dependent>
          </dep>
        </dependencies>
      </sentence>
    </sentences>
  </document>
</root>
