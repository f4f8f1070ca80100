10 ! Számkitaláló
20 RANDOMIZE:S=RND(100)+1:N=0
30 PRINT "Gondoltam egy számra 100-ig."
40 INPUT PROMPT "Mi a tipped? ":T
50 N=N+1
60 IF T<S THEN PRINT "Nagyobb.":GOTO 40
70 IF T>S THEN PRINT "Kisebb.":GOTO 40
80 PRINT "Kitaláltad";N;"lépésből!"
