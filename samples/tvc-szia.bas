10 ! Minden magyar ékezet, keretben
20 CLS
30 PRINT "┌────────────────────────┐"
40 PRINT "│ Árvíztűrő tükörfúrógép │"
50 PRINT "├────────────────────────┤"
60 PRINT "│ Szia! Él a vonal.      │"
70 PRINT "└────────────────────────┘"
