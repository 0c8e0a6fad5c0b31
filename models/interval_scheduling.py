"""Weighted interval scheduling: which bookings of one room to accept.

Booking j lasts from s_j to e_j and pays w_j. With the bookings ordered by their ends, and p(j) the
last one that ends by s_j, the best revenue from the first j is

    f(j) = max(f(j − 1), w_j + f(p(j))).

The same sweep from the other side gives every tolerance, and no edge is ever built.
"""

from datetime import datetime

import lagrange_mwis as lm

requests = {
    "workshop": ("09:00", "12:30", 420),
    "interviews": ("09:00", "10:30", 180),
    "training": ("10:30", "13:00", 290),
    "lunch talk": ("12:30", "14:00", 200),
    "board": ("13:00", "16:00", 380),
    "seminar": ("14:00", "17:00", 340),
    "rehearsal": ("16:00", "18:00", 150),
    "all day": ("09:00", "18:00", 950),
}
times = {
    name: (datetime.strptime(start, "%H:%M"), datetime.strptime(end, "%H:%M"))
    for name, (start, end, _) in requests.items()
}
fees = {name: fee for name, (*_, fee) in requests.items()}

# One booking may begin just as another ends.
bookings = lm.Intervals(times, fees, touching="compatible")
result, found = bookings.solve(), lm.tolerances(bookings)

print(f"Accept {', '.join(sorted(result.vertices, key=times.get))}, for {result.weight}.")
for name, shortfall in found.upper.items():
    print(f"{name} would have to pay more than {fees[name] + shortfall}")
