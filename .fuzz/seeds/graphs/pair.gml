Creator "x"
graph [
 node [ id 1 label "a&amp;" cost 2 graphics [ x 1 ] ]
 node [ id 2 ]
 edge [ source 1 target 2 weight 2.5 sign -1 km 3 ]
]

