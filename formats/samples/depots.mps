* Which depots to open, and how many pallets each sends to two shops.
NAME          DEPOTS
ROWS
 N  cost
 E  shop1
 E  shop2
 L  room_a
 L  room_b
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    open_a    cost      12             room_a    -7
    open_b    cost      9.5            room_b    -5
    MARKER    'MARKER'                 'INTEND'
    a1        cost      2              shop1     1
    a1        room_a    1
    a2        cost      3              shop2     1
    a2        room_a    1
    b1        cost      4              shop1     1
    b1        room_b    1
    b2        cost      1              shop2     1
    b2        room_b    1
RHS
    RHS       shop1     3              shop2     4
BOUNDS
 BV BOUND     open_a
 BV BOUND     open_b
 UP BOUND     a1        3
 UP BOUND     a2        4
 UP BOUND     b1        3
 UP BOUND     b2        4
ENDATA
