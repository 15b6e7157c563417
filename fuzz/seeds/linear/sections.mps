NAME
OBJSENSE
 MAX
ROWS
 N gain
 E r
 G on
COLUMNS
 x gain 1 r 2
 b gain -1 on 1
 x on 1
RHS
 v r 3 gain -1
RANGES
 v r 4
BOUNDS
 LI v x -2
 UI v x 6
 BV v b
INDICATORS
 IF on b 1
ENDATA
