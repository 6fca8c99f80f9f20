<feature_model name="Lamp">
<meta><data name="x">é</data></meta>
<feature_tree>
:r Lamp (_r)
	:m Plug(p)
		:g (_g) [1,1]
			: Réd(a)
			: Blue (b)
	:o Shade(c)
</feature_tree>
<constraints>
c1: ~a or c
</constraints>
</feature_model>
