"""What this topic offers to the briefing, the ribbon and the data check."""

from ..topic import Topic

TOPIC = Topic()
