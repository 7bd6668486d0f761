[Version] 2.0
# GHz Z RI
[Number of Ports] 3
[Number of Frequencies] 2
[Reference] 50 75
20
[Matrix Format] Lower
[Begin Information]
[End Information]
[Network Data]
0 50 0 10 0 60 0 5 0 5 0 30 0
1 50 9 10 1 60 9 5 1 5 1 30 9
[End]
