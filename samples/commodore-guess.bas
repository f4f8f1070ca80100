10 rem guess the number
20 s=int(rnd(0)*100)+1:n=0
30 print "{clr}i have a number from 1 to 100."
40 input "your guess";g
50 n=n+1
60 if g<s then print "higher.":goto 40
70 if g>s then print "lower.":goto 40
80 print "{rvon}yes!{rvof} that took";n;"tries."
