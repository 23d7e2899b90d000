---
image: C:\maps\map.png
resolution: 1e-1
origin:
- 1
- +2
- 0.0
negate: false
occupied_thresh: 0.65
free_thresh: 0.196
