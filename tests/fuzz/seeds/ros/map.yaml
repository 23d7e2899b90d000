image: "map.pgm"
mode: trinary
resolution: 0.05
origin: [-10.0, 2.5, 0]
negate: 0
occupied_thresh: &a 0.65
free_thresh: *a
