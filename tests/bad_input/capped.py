"""`python -m tests.bad_input.capped [--any-rate] ARGUMENTS` is `fishka` under a memory cap."""

import sys

ADDRESS_SPACE_BYTES = 1024 * 2**20

if __name__ == "__main__":
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (ADDRESS_SPACE_BYTES, ADDRESS_SPACE_BYTES))
    if sys.argv[1] == "--any-rate":
        # A fuzzer that is answered 429 learns nothing.
        from serving.rate import RateLimit

        RateLimit.allows = lambda *_: True
        del sys.argv[1]
    from fishka.cli import main

    main()
