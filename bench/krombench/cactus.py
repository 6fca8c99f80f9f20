"""Cactus plots as SVG: how many instances each solver finishes within a time."""

import math
from html import escape

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 640, 320, 64, 130, 16, 44
#: Okabe and Ito's colours, which stay apart under colour blindness.
COLOURS = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]


def text(x: float, y: float, words: str, anchor: str, colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def plot(times: dict[str, list[float]], instances: int, floor: float) -> str:
    """`times` has each solver's seconds on the instances that it finished. Shorter times are drawn at `floor`."""
    low = math.floor(math.log10(floor))
    high = max([low + 1, *(math.ceil(math.log10(max(t, floor))) for each in times.values() for t in each)])

    def across(solved: int) -> float:
        return LEFT + (WIDTH - LEFT - RIGHT) * solved / max(instances, 1)

    def down(seconds: float) -> float:
        return TOP + (HEIGHT - TOP - BOTTOM) * (high - math.log10(max(seconds, floor))) / (high - low)

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>']
    for seconds in (10.0**power for power in range(low, high + 1)):
        parts.append(f'<path d="M{LEFT} {down(seconds):.0f}H{WIDTH - RIGHT}" stroke="#ddd"/>')
        parts.append(text(LEFT - 8, down(seconds) + 4, f"{seconds:g} s", "end"))
    ticks = range(0, instances + 1, max(1, instances // 12))
    parts += [text(across(solved), HEIGHT - BOTTOM + 18, str(solved), "middle") for solved in ticks]
    parts.append(text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 8, "instances finished", "middle"))
    for place, (solver, seconds_each) in enumerate(times.items()):
        colour = COLOURS[place % len(COLOURS)]
        points = [(across(solved), down(seconds)) for solved, seconds in enumerate(sorted(seconds_each), 1)]
        line = " ".join(f"{x:.0f},{y:.0f}" for x, y in points)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += [f'<circle cx="{x:.0f}" cy="{y:.0f}" r="3" fill="{colour}"/>' for x, y in points]
        parts.append(text(WIDTH - RIGHT + 16, TOP + 10 + 20 * place, f"{solver} ({len(points)})", "start", colour))
    size = f'width="{WIDTH}" height="{HEIGHT}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {size}>', *parts, "</svg>\n"])
