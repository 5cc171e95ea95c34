"""Writes one synthetic data set in a random mix of the forms that plants export."""

import csv
import io
import random
from datetime import UTC, datetime, timedelta, timezone

import openpyxl
import pandas as pd
from babel.dates import format_date, format_datetime

PLANT = timezone(timedelta(hours=8))
# A locale, its legacy code page, and its words for time, date, tag, value, status, good, bad, mean.
LANGUAGES = [
    ("en_US", "cp1252", "Timestamp Date Tag Value Quality Good Bad Average"),
    ("en_GB", "cp1252", "Time Day TagName Result Status OK Questionable Total"),
    ("de", "cp1252", "Zeit Datum Messstelle Wert Qualität Gut Schlecht Mittelwert"),
    ("es_MX", "cp1252", "Hora Fecha Variable Valor Calidad Buena Mala Promedio"),
    ("pt_BR", "cp1252", "Hora Data Variável Valor Qualidade Boa Ruim Média"),
    ("fr", "cp1252", "Heure Date Variable Valeur Qualité Bon Mauvais Moyenne"),
    ("it", "cp1252", "Ora Data Variabile Valore Stato Buono Errore Totale"),
    ("pl", "cp1250", "Czas Data Parametr Wartość Jakość Dobra Zła Średnia"),
    ("tr", "cp1254", "Saat Tarih Etiket Değer Kalite İyi Kötü Ortalama"),
    ("ru", "cp1251", "Время Дата Тег Значение Качество Хорошее Плохое Среднее"),
    ("zh", "gbk", "时间 日期 位号 数值 质量 好 坏 平均"),
    ("zh_Hant", "big5", "時間 日期 位號 數值 品質 良好 異常 平均"),
    ("ja", "cp932", "時刻 日付 タグ 値 品質 正常 異常 平均"),
    ("ko", "cp949", "시간 날짜 태그 값 품질 양호 불량 평균"),
    ("th", "cp874", "เวลา วันที่ แท็ก ค่า สถานะ ปกติ ผิดปกติ เฉลี่ย"),
    ("id", "cp1252", "Waktu Tanggal Nama Nilai Kualitas Baik Buruk Jumlah"),
    ("vi", "utf-8", "Giờ Ngày Tag Value Status Tốt Xấu Tổng"),
]
DATES = [
    "yyyy-MM-dd",
    "dd/MM/yyyy",
    "M/d/yyyy",
    "dd.MM.yy",
    "yy/MM/dd",
    "dd-MMM-yy",
    "medium",
    "long",
]
CLOCKS = ["HH:mm", "H:mm:ss", "HH:mm:ss.SSS", "h:mm a", "a hh:mm:ss"]


def data_set(clean):
    """Settings twice a day and lab values once, by quantity, from a table with a row a day."""
    table = clean.set_index(pd.to_datetime(clean.pop("time")))
    settings, lab = table.iloc[:, :10], table.iloc[:, 10:]
    evenings = settings[::-1].set_axis(settings.index + pd.Timedelta(hours=12))
    return pd.concat([settings, evenings]).sort_index(), lab


class Export:
    """One system's way to write."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        pick = self.random.choice
        self.locale, code_page, words = pick(LANGUAGES)
        self.time, self.date, self.tag, self.value, self.status, *rest = words.split()
        self.mean = rest[2]
        self.good, self.bad = pick([rest[:2], (192, 0), (192, 24), (0, 2147483648), (0, 1), (1, 0)])
        self.has_status = self.chance(0.4)
        self.is_workbook = self.chance(0.4)
        self.encoding = pick([code_page, code_page, "utf-8", "utf-8-sig", "utf-16"])
        self.separator, self.mark = pick([",.", ";,", "\t.", "\t,", ";."])
        self.notation = pick(["text"] * 4 + ["two columns"] * 2 + ["offset", "epoch", "native"])
        self.patterns = pick(DATES), pick(CLOCKS)
        self.unit = pick([1, 1000])
        self.zone = pick([UTC, PLANT, timezone(timedelta(hours=-3))])
        self.layout = pick(["wide", "wide", "long", "own times"])

    def __repr__(self):
        return repr({key: each for key, each in vars(self).items() if key != "random"})

    def chance(self, share):
        return self.random.random() < share

    def write(self, table, stem):
        """The files. The rows are cut into overlapping parts, on sheets, in files or appended."""
        cuts = sorted(
            self.random.sample(range(15, len(table) - 14, 15), self.random.choice([0, 1, 2]))
        )
        overlap = self.random.choice([0, 3])
        parts = [
            table[max(a - overlap, 0) : b] for a, b in zip([0, *cuts], [*cuts, None], strict=True)
        ]
        blocks = [self.rows(part) for part in parts]
        if self.chance(0.4):
            gap = [[]] * self.random.choice([0, 2])
            blocks = [[row for block in blocks for row in (*block, *gap)]]
        if self.is_workbook and self.chance(0.7):
            return [self.workbook(blocks, stem)]
        save = (lambda rows, name: self.workbook([rows], name)) if self.is_workbook else self.text
        return [save(rows, stem.with_name(f"{stem.name}-{n}")) for n, rows in enumerate(blocks)]

    def stamp(self, time):
        if self.notation == "offset":
            return [time.replace(tzinfo=PLANT).astimezone(self.zone).isoformat()]
        if self.notation == "epoch":
            return [int(time.replace(tzinfo=PLANT).timestamp()) * self.unit]
        if self.notation == "native":
            return [time]
        date = format_date(time, self.patterns[0], self.locale)
        clock = format_datetime(time, self.patterns[1], locale=self.locale)
        both = [text.replace("\u202f", " ").replace("\xa0", " ") for text in (date, clock)]
        return both if self.notation == "two columns" else [" ".join(both)]

    def rows(self, table):
        names = self.random.sample(list(table), len(table.columns))
        records = [(t.to_pydatetime(), row, self.good) for t, row in table[names].iterrows()]
        if self.has_status:  # wrong values, which only their status gives away
            records += [
                (t + timedelta(hours=3), row * 0.98, self.bad) for t, row, _ in records[::7]
            ]
        records.sort(key=lambda record: record[0], reverse=self.chance(0.3))
        times = [self.date, self.time] if self.notation == "two columns" else [self.time]
        status = [self.status] * self.has_status
        title = [["SYNTHETIC"], []] * self.chance(0.3)
        stamped = [(self.stamp(t), row, [mark] * self.has_status) for t, row, mark in records]
        if self.layout == "long":
            rows = [[*t, name, row[name], *mark] for t, row, mark in stamped for name in names]
            if self.chance(0.5):
                rows.sort(key=lambda row: row[len(times)])
            order = list(range(len(rows[0])))
            if self.chance(0.5):
                order.insert(0, order.pop(len(times)))
            header = [*times, self.tag, self.value, *status]
            return title + [[row[n] for n in order] for row in (header, *rows)]
        if self.layout == "own times":
            columns = []
            for name in names:
                shift = self.random.randrange(len(stamped)) * self.chance(0.5)
                cells = [
                    [*t, row[name], *mark] for t, row, mark in stamped[shift:] + stamped[:shift]
                ]
                columns.append([[*times, name, *status], *cells])
            return title + [
                [cell for each in row for cell in each] for row in zip(*columns, strict=True)
            ]
        rows = [[*times, *names, *status], *([*t, *row, *mark] for t, row, mark in stamped)]
        if self.chance(0.4):
            rows.append([self.mean, *[None] * (len(times) - 1), *table[names].mean()])
        return title + rows

    def text(self, rows, stem):
        def written(cell):
            if isinstance(cell, datetime):
                return f"{cell:%Y-%m-%d %H:%M:%S}"
            return f"{cell:.10g}".replace(".", self.mark) if isinstance(cell, float) else cell

        content = io.StringIO()
        csv.writer(content, delimiter=self.separator).writerows(map(written, row) for row in rows)
        path = stem.with_suffix(".csv")
        path.write_bytes(content.getvalue().encode(self.encoding))
        return path

    def workbook(self, blocks, stem):
        book = openpyxl.Workbook()
        book.active.append(["Read me: SYNTHETIC data"])
        for rows in blocks:
            sheet = book.create_sheet()
            for row in rows:
                sheet.append(row)
        book.save(stem.with_suffix(".xlsx"))
        return stem.with_suffix(".xlsx")
