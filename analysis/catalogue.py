"""The topics beyond daily counts, in the commander's order of interest."""

from .topic import Topic


def topics() -> tuple[Topic, ...]:
    from .ageing import topic as ageing
    from .availability import topic as availability
    from .repairs import topic as repairs
    from .shop import topic as shop

    return availability.TOPIC, repairs.TOPIC, shop.TOPIC, ageing.TOPIC
