"""A line between a store and head office that a test can cut, hang or make lose replies."""

from fishka.demo import proxy


class Proxy(proxy.Proxy):
    """`mode` is "up", "cut" (connections are dropped), "hang" or "lose_replies"."""

    mode = "up"
    replies_lost = 0

    def set(self, mode):
        """A hang leaves connections open. Any other change drops them."""
        self.mode = mode
        if mode == "hang":
            self.is_cut = False
        else:
            self.set_cut(mode == "cut")

    def _pass_on(self, data, sink, is_reply):
        if is_reply and self.mode == "lose_replies":
            self.replies_lost += 1
            raise ConnectionAbortedError
        if self.mode != "hang":
            sink.sendall(data)
