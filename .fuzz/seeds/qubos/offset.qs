# ObjectiveOffset -3
# scale: 2
2 2
1 1 -1
1 2 4
