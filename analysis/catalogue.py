"""The topics beyond daily counts, in the commander's order of interest."""

from collections.abc import Collection

from .topic import Topic


def topics(sections: Collection[str] | None = None) -> tuple[Topic, ...]:
    """All of them, or those that write any of these sections of the briefing."""
    from .ageing import topic as ageing
    from .availability import topic as availability
    from .repairs import topic as repairs
    from .shop import topic as shop

    writes = [
        (availability.TOPIC, {"deployment"}),
        (repairs.TOPIC, {"repairs", "parts"}),
        (shop.TOPIC, {"options"}),
        (ageing.TOPIC, {"ageing"}),
    ]
    return tuple(topic for topic, own in writes if sections is None or own & set(sections))
