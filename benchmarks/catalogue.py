"""Imports a large catalogue in each format, while a till sells through a running agent."""

import argparse
import json
import os
import random
import statistics
import tempfile
import threading
import time
from pathlib import Path

from tests.support.catalogues import HEADINGS, commerceml, ean13, tag, workbook
from tests.support.shops import Client, fishka, fishka_server, line, make_store

GROUPS = 400
SALE_INTERVAL_S = 0.05
IDLE_S = 3
WORDS = ["молоко", "сыр", "чай", "кофе", "печенье", "шампунь", "отборный", "домашний", "лёгкий"]


def make_rows(count):
    chance = random.Random(1)
    return [
        [
            f"{number:08}",
            f"{' '.join(chance.sample(WORDS, 4)).capitalize()} {number} г",
            f"Отдел {number % GROUPS // 20}/Группа {number % GROUPS}",
            f"Марка {number % 900}",
            ",".join(
                ean13(46 * 10**10 + chance.randrange(10**10)) for _ in range(1 + (number % 5 == 0))
            ),
            f"{chance.randrange(10, 5000)},{chance.randrange(100):02}",
        ]
        for number in chance.sample(range(count * 5), count)
    ]


def write_csv(folder, rows):
    path = folder / "goods.csv"
    path.write_text("\n".join(map(";".join, [HEADINGS, *rows])), encoding="windows-1251")
    return [path]


def write_xlsx(folder, rows):
    path = folder / "goods.xlsx"
    numeric = ([*row[:5], float(row[5].replace(",", "."))] for row in rows)
    path.write_bytes(workbook([HEADINGS, *numeric]))
    return [path]


def write_commerceml(folder, rows):
    def guid(sku):
        return f"{sku}-5f1c-11ee-8c99-0242ac120002"

    groups = (tag("Группа", Ид=name, Наименование=name) for name in {row[2] for row in rows})
    goods = (
        tag(
            "Товар",
            '<БазоваяЕдиница Код="796" НаименованиеПолное="Штука">шт</БазоваяЕдиница>',
            tag("Группы", Ид=group),
            tag("Изготовитель", Наименование=brand),
            tag("ЗначенияРеквизитов", tag("ЗначениеРеквизита", Наименование="Код", Значение=sku)),
            Ид=guid(sku),
            Штрихкод=barcodes,
            Наименование=name,
        )
        for sku, name, group, brand, barcodes, _ in rows
    )
    offers = (
        tag(
            "Предложение",
            tag("Цены", tag("Цена", ЦенаЗаЕдиницу=row[5].replace(",", "."), Валюта="RUB")),
            Ид=guid(row[0]),
        )
        for row in rows
    )
    texts = {
        "import.xml": commerceml(
            tag("Классификатор", tag("Группы", *groups)), tag("Каталог", tag("Товары", *goods))
        ),
        "offers.xml": commerceml(tag("ПакетПредложений", tag("Предложения", *offers))),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")
    return [folder / name for name in texts]


def sell_during(till, work):
    """What `work` gives, and the milliseconds that each sale took meanwhile."""
    sales_ms, over = [], threading.Event()

    def sell():
        while not over.wait(SALE_INTERVAL_S):
            began = time.perf_counter()
            till.sell(line(450))
            sales_ms.append((time.perf_counter() - began) * 1000)

    seller = threading.Thread(target=sell)
    seller.start()
    try:
        return work(), sales_ms
    finally:
        over.set()
        seller.join()


def timed_import(root, paths, count):
    began, cpu_before = time.perf_counter(), sum(os.times()[2:4])
    done = fishka("import", "catalogue", root, *paths, "--json", check=True)
    assert json.loads(done.stdout)["imported"] == count
    return time.perf_counter() - began, sum(os.times()[2:4]) - cpu_before


def measure(root, paths, count):
    secrets = make_store(root)
    with fishka_server("agent", root) as (_, url):
        till = Client(url, secrets)
        _, idle_ms = sell_during(till, lambda: time.sleep(IDLE_S))
        (first_s, cpu_s), busy_ms = sell_during(till, lambda: timed_import(root, paths, count))
        again_s, _ = timed_import(root, paths, count)
    idle, busy = (statistics.quantiles(each, n=20) for each in (idle_ms, busy_ms))
    return (
        f"{first_s:.1f} s (CPU {cpu_s:.1f} s), unchanged {again_s:.1f} s; a sale meanwhile: "
        f"median {busy[9]:.1f} ms ({busy[9] / idle[9]:.1f} × idle), "
        f"p95 {busy[18]:.1f} ms ({busy[18] / idle[18]:.1f} × idle), longest {max(busy_ms):.0f} ms"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=200_000)
    rows = make_rows(parser.parse_args().items)
    for name, write in (("CSV", write_csv), ("XLSX", write_xlsx), ("CommerceML", write_commerceml)):
        with tempfile.TemporaryDirectory() as scratch:
            paths = write(Path(scratch), rows)
            megabytes = sum(path.stat().st_size for path in paths) / 1e6
            figures = measure(Path(scratch) / "store", paths, len(rows))
            print(f"{name}, {len(rows)} items, {megabytes:.0f} MB: {figures}", flush=True)


if __name__ == "__main__":
    main()
