"""A module that was not written as a command line."""

import collections

LIMITS = {"low": 1, "high": {"day": 9, "night": 3}}
Point = collections.namedtuple("Point", "x y")


def add(a, b=10):
    return a + b


def show(value):
    return f"{type(value).__name__} {value!r}"


def greet(name, loud=False, end_mark="."):
    return (name.upper() if loud else name) + end_mark


def gather(*items, **named):
    return f"{items} {named}"


def count(n):
    yield from range(n)


def point(x, y):
    return Point(x, y)


def adder(a):
    return lambda b: a + b


def nothing():
    print("printed")


def fail():
    raise KeyError("gone")


async def later(n):
    return n * 2


class Cart:
    def __init__(self, total=0):
        self.total = total

    def put(self, price):
        self.total += price
        return self

    @property
    def doubled(self):
        return self.total * 2
