#pragma once

#include "sim/runner/firmware.h"

#include <QScrollArea>

namespace tonebench::gui {

/// The bundled name, or else the file's.
QString nameOf(const Firmware& firmware);

/// What is loaded, and what to try with it.
class FirmwareCard : public QScrollArea {
public:
    explicit FirmwareCard(QWidget* parent = nullptr);

    void showFirmware(const Firmware& firmware, const Settings& settings);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void placeFade();

    QWidget* fade_;
};

} // namespace tonebench::gui
