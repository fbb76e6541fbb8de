"""The window's scanners, which still know a receipt or a card when the agent is down."""

from drivers.scanners.classifier import classify
from drivers.scanners.scans import CardScan, ReceiptScan, scan_to_json
from drivers.scanners.settings import ScanRules
from kiosk_ui.common.scanners import Scanners


class CashierScanners(Scanners):
    def read(self, text: str) -> None:
        scan = classify(text, ScanRules())
        # A receipt reads the same under any settings, and its payment must be noted at once.
        is_offline_card = isinstance(scan, CardScan) and self._client.online is False
        if isinstance(scan, ReceiptScan) or is_offline_card:
            self.scanned.emit(scan_to_json(scan))
        else:
            super().read(text)
