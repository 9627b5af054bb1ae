"""Fullerenes by trying every face spiral, and a plain canonical form of plane graphs."""


def spiral_fullerenes(atoms):
    """The graph of every spiral that closes, with its spiral, from the least spiral upwards.

    A graph gives each vertex's neighbours in cyclic order.
    """
    faces = atoms // 2 + 2

    def extend(sizes, rim, triangles):
        """`rim` lists the open faces, oldest first, each with the neighbours that it lacks."""
        face = len(sizes)
        for size in (5, 6):
            pentagons = [*sizes, size].count(5)
            if pentagons > 12 or 12 - pentagons > faces - face - 1:
                continue
            if face == faces - 1:
                if [lacking for _, lacking in rim] == [1] * size:
                    last = [(rim[k][0], rim[k - 1][0], face) for k in range(size)]
                    yield [*sizes, size], triangles + last
                continue
            (first, a), *middle, (final, b) = rim
            new, made, lacking = (
                [(first, a - 1), *middle, (final, b - 1)],
                [(first, final, face)],
                size - 2,
            )
            while len(new) > 2 and 0 in (new[0][1], new[-1][1]):
                if new[0][1] == 0:
                    made.append((new[0][0], face, new[1][0]))
                    new = [(new[1][0], new[1][1] - 1), *new[2:]]
                else:
                    made.append((new[-1][0], new[-2][0], face))
                    new = [*new[:-2], (new[-2][0], new[-2][1] - 1)]
                lacking -= 1
            if lacking > 0 and new[0][1] > 0 and new[-1][1] > 0:
                yield from extend([*sizes, size], [*new, (face, lacking)], triangles + made)

    for start in ((5, 5), (5, 6), (6, 5), (6, 6)):
        for sizes, triangles in extend(list(start), [(0, start[0] - 1), (1, start[1] - 1)], []):
            beside = {(t[k - 1], t[k]): v for v, t in enumerate(triangles) for k in range(3)}
            graph = [[beside[t[k], t[k - 1]] for k in range(3)] for t in triangles]
            yield graph, tuple(place + 1 for place, size in enumerate(sizes) if size == 5)


def codes(graph):
    """A code from each directed edge. Two are equal if a rotation takes one edge to the other."""
    for root in range(len(graph)):
        for toward in graph[root]:
            number, queue, code = {root: 0}, [(root, toward)], []
            for vertex, came_from in queue:
                at = graph[vertex].index(came_from)
                for other in graph[vertex][at:] + graph[vertex][:at]:
                    if other not in number:
                        number[other] = len(number)
                        queue.append((other, vertex))
                    code.append(number[other])
            yield tuple(code)


def mirrored(graph):
    return [neighbours[::-1] for neighbours in graph]


def read_planar_code(data):
    assert data.startswith(b">>planar_code<<")
    values = iter(data[15:])
    return [[[v - 1 for v in iter(values.__next__, 0)] for _ in range(size)] for size in values]
