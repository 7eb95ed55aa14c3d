"""usage: picky_broker.py PORT OUTCOME...

An AMQP peer that prints each message's id and settles it with the next outcome: accepted, released,
or the condition to reject it with. RabbitMQ cannot be made to give each of these.
"""
import sys

from proton import Condition
from proton.handlers import MessagingHandler
from proton.reactor import Container


class Picky(MessagingHandler):
    def __init__(self, port, *outcomes):
        super().__init__(auto_accept=False)
        self.port, self.outcomes = port, iter(outcomes)

    def on_start(self, event):
        event.container.listen(f"127.0.0.1:{self.port}")
        print("listening", flush=True)

    def on_link_opening(self, event):
        event.link.target.address = event.link.remote_target.address

    def on_message(self, event):
        print(event.message.id, flush=True)
        outcome = next(self.outcomes)
        if outcome == "accepted":
            self.accept(event.delivery)
        elif outcome == "released":
            self.release(event.delivery, delivered=False)
        else:
            event.delivery.local.condition = Condition(outcome)
            self.reject(event.delivery)


if __name__ == "__main__":
    Container(Picky(*sys.argv[1:])).run()
