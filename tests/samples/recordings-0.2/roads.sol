Route #1: 1 6 23 16 2
Route #2: 9 5 22 14
Route #3: 10 24 18 8 21 15
Route #4: 12 11 7 20
Route #5: 17 13
Route #6: 19 3 4
Cost 944
