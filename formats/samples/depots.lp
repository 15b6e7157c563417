\ Which depots to open, and how many pallets each sends to two shops.
Minimize
 cost: 12 open_a + 9.5 open_b + 2 a1 + 3 a2 + 4 b1 + b2
Subject To
 shop1: a1 + b1 = 3
 shop2: a2 + b2 = 4
 room_a: a1 + a2 - 7 open_a <= 0
 room_b: b1 + b2 - 5 open_b <= 0
Bounds
 a1 <= 3
 a2 <= 4
 b1 <= 3
 b2 <= 4
Binary
 open_a open_b
End
