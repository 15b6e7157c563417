Maximize
 gain: 2 x + 0.5 y - b + 3
Subject To
 -2 <= x - y <= 4
 on: b = 0 -> x + s <= 1
Bounds
 -3 <= x <= 5
 y <= 2.5
 2 <= s <= 3
 z free
Generals
 x s
Binaries
 b
Semis
 s
End
