"""The heaviest chain of weighted boxes that follow each other down and across."""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, I64x1, I64x2
from aligndesk.core.runtime.task import Task


def heaviest_boxes(boxes: I64x2, weights: F64x1, task: Task) -> I64x1:
    """The heaviest chain of boxes (top, left, bottom, right), each below and right of the last."""
    rights, totals, ends = [-1], [0.0], [-1]  # a staircase: totals rise with rights
    unfinished: list[tuple[int, int, float, int]] = []
    before, heaviest = {}, (0.0, -1)
    for box in np.argsort(boxes[:, 0], kind="stable").tolist():
        task.check()
        top, left, bottom, right = boxes[box].tolist()
        while unfinished and unfinished[0][0] <= top:
            _, edge, total, end = heapq.heappop(unfinished)
            if total > totals[bisect_right(rights, edge) - 1]:
                beaten = slice(bisect_left(rights, edge), bisect_right(totals, total))
                rights[beaten], totals[beaten], ends[beaten] = [edge], [total], [end]
        step = bisect_right(rights, left) - 1
        before[box], total = ends[step], totals[step] + weights.item(box)
        heapq.heappush(unfinished, (bottom, right, total, box))
        heaviest = max(heaviest, (total, box))
    chain = [heaviest[1]]
    while chain[-1] >= 0:
        chain.append(before[chain[-1]])
    return np.array(chain[:-1], np.int64)
