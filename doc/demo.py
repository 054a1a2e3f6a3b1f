"""A few real equations, solved and evaluated; `make demo` runs this."""

from sage_dfinite import approximate, dsolve


def show(title: str, *lines: object) -> None:
    print(f"\n{title}", *(f"    {line}" for line in lines), sep="\n", flush=True)


show("A driven oscillator", dsolve("y'' + 2 y' + 5 y = cos(x)", "y(0) = 0, y'(0) = 0"))
show("A vibrating drum", dsolve("x^2 y'' + x y' + (k^2 x^2 - n^2) y = 0"))
show("The hydrogen atom", dsolve("u''(r) + (2/r - l (l + 1)/r^2 - k^2) u(r) = 0"))

quartic = dsolve("y'' = (x^4 - 1) y", "y(0) = 1, y'(0) = 0")
show(
    "The quartic oscillator, which only Heun's functions solve",
    quartic,
    f"y(2) = {quartic.evaluate(2, digits=50)}",
    f"y ~ {approximate(quartic, interval=(0, 1), tolerance=1e-5)}",
)

mathieu = dsolve("y'' + (3 - 2 cos(2 x)) y = 0", "y(0) = 1, y'(0) = 0")
show("Mathieu's equation", mathieu, f"y(10) = {mathieu.evaluate(10, digits=30)}")
