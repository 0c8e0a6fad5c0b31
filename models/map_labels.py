"""Map labelling: name as many people's towns as there is room for.

    maximise    Σ w_b x_b
    subject to  x_a + x_b ≤ 1        for boxes a and b that overlap
                Σ_{b of t} x_b ≤ 1   for each town t
                x_b ∈ {0, 1}

A town's name may stand at any of its four corners. The four boxes are a group, of which only one
may be chosen. `lm.plot.solution(graph, result)` draws the map.
"""

import lagrange_mwis as lm

towns = {  # x, y and inhabitants in thousands
    "Ashby": (10, 10, 52),
    "Brill": (12, 11, 8),
    "Corfe": (11, 9, 14),
    "Deal": (13, 10, 30),
    "Epping": (9, 11, 11),
    "Frome": (12, 9.5, 27),
    "Goole": (10.5, 10.5, 19),
    "Hythe": (11.5, 10, 6),
}
HEIGHT, LETTER_WIDTH = 2, 1
corners = {"NE": (0, 0), "NW": (-1, 0), "SE": (0, -1), "SW": (-1, -1)}

boxes, weights = {}, {}
for town, (x, y, inhabitants) in towns.items():
    width = LETTER_WIDTH * len(town)
    for corner, (across, up) in corners.items():
        left, bottom = x + across * width, y + up * HEIGHT
        boxes[town, corner] = left, bottom, left + width, bottom + HEIGHT
        weights[town, corner] = inhabitants

graph = lm.Graph.from_boxes(boxes, weights, groups=[town for town, _ in boxes])
result = lm.solve(graph)
print(f"{len(result.vertices)} of {len(towns)} towns are named:", dict(sorted(result.vertices)))
