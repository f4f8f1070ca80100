10 rem a rosette; any key ends it
20 graphic 1,1
30 for a=0 to 165 step 15
40 circle 1,160,100,90,25,,,a,10
50 next a
60 getkey k$
70 graphic clr
