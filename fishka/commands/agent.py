"""fishka agent"""

from fishka.commands.options import ClockStart, Folder, Port, log_to_terminal


def agent(folder: Folder, port: Port = None, clock: ClockStart = None) -> None:
    """Run a store's agent, until Ctrl+C."""
    from agent.app import build_app
    from agent.store import Store
    from serving.clock import choose_clock
    from serving.server import listen, serve, url_of

    log_to_terminal()
    with Store(folder) as store:
        store.clock = choose_clock(clock, store.zone)
        app = build_app(store)
        listener = listen(store.settings.host, store.settings.port if port is None else port)
        url = url_of(listener)
        print(f"Store {store.id} is served at {url} (its API is shown at /docs)", flush=True)
        serve(app, listener)
