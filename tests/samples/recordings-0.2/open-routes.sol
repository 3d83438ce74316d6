Route #1: 7 13 30 23 6 36
Route #2: 8 24 35 37
Route #3: 9 5 29 17 1
Route #4: 11 26 28 34
Route #5: 15 19 10 25 14 12 3
Route #6: 16 18 31 2 21
Route #7: 22 39 33 38
Route #8: 40 20 27 4 32
Cost 4979
