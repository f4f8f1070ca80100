10 rem a flag of colour bars
20 c$="{red}{orng}{yel}{grn}{cyn}{pur}"
30 print "{clr}{2 down}"
40 for i=1 to len(c$)
50 print tab(8);mid$(c$,i,1);"{rvon}{4 spaces}the line is up{4 spaces}"
60 next i
70 print "{blk}"
