<?xml version="1.0" encoding="ISO-8859-1"?>
<featureModel><properties/><struct>
<and name="A" abstract="true"><description>a &amp; b</description>
<alt name="B" mandatory="true"><feature name="C"/><feature name="D" hidden="true"/></alt>
<or name="E"><feature name="F"/></or></and></struct>
<constraints><rule><imp><var>C</var><not><var>F</var></not></imp></rule>
<rule><eq><conj><var>A</var><var>B</var></conj><disj><var>D</var><atmost1><var>E</var><var>C</var></atmost1></disj></eq></rule>
</constraints><comments><c>x</c></comments></featureModel>
