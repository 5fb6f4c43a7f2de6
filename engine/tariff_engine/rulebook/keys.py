"""The identity of a rule."""


class RuleKey(str):
    """`entity.name` or a bare name, then `:column` for a column of bands, `@1` for the first rule that a change
    replaced, and `#what` for a part that the checker made. It is a string, since users type the first form."""

    __slots__ = ()

    @property
    def owner(self) -> "RuleKey":
        """The written rule that this one is, or is a part of."""
        return RuleKey(self.partition("#")[0])

    @property
    def current(self) -> "RuleKey":
        """The rule that now goes by its owner's name."""
        return RuleKey(self.owner.partition("@")[0])

    @property
    def definition(self) -> str:
        """The name that a change uses to replace it. A table's columns share one."""
        return self.current.partition(":")[0]

    @property
    def is_replaced(self) -> bool:
        """A change replaced it, but may still fall back on it with `as before`."""
        return "@" in self.owner

    @property
    def is_of_another_version(self) -> bool:
        return "#under " in self

    def part(self, name: object) -> "RuleKey":
        return RuleKey(f"{self}#{name}")


def default_key(input_key: str) -> RuleKey:
    """The part that gives an input's value where its cell is blank."""
    return RuleKey(input_key).part("default")
