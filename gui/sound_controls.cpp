#include "gui/sound_controls.h"

#include "gui/icons.h"
#include "gui/job.h"
#include "gui/widgets.h"
#include "sim/audio/sound_device.h"

#include <QBoxLayout>
#include <QMenu>
#include <QSlider>
#include <QToolButton>

namespace tonebench::gui {

SoundControls::SoundControls(Preferences& preferences, QWidget* parent)
    : QWidget(parent), preferences_(preferences), menu_(new QMenu("&Sound", this)),
      devices_(new QMenu("&Device", this)) {
    QAction* mute =
        makeSwitch(this, "&Mute", Qt::CTRL | Qt::Key_M, preferences.muted, [this](bool muted) {
            preferences_.muted = muted;
            onLevelChanged();
        });
    decorate(mute, iconOf(preferences.muted ? Glyph::Muted : Glyph::Sound), "Mute");
    connect(mute, &QAction::toggled, mute,
            [mute](bool muted) { mute->setIcon(iconOf(muted ? Glyph::Muted : Glyph::Sound)); });

    auto* volume = new QSlider(Qt::Horizontal);
    volume->setAccessibleName("Volume");
    volume->setToolTip("Volume");
    volume->setRange(0, 100);
    volume->setValue(preferences.volumePercent);
    volume->setFixedSize(110, 22);
    volume->setFocusPolicy(Qt::TabFocus);
    connect(volume, &QSlider::valueChanged, this, [this](int percent) {
        preferences_.volumePercent = percent;
        onLevelChanged();
    });

    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 8, 0);
    row->addStretch();
    row->addWidget(buttonFor(mute, Qt::ToolButtonIconOnly));
    row->addWidget(volume);

    menu_->addAction(mute);
    menu_->addAction(makeAction(this, "&Louder", Qt::CTRL | Qt::Key_Up,
                                [volume] { volume->triggerAction(QSlider::SliderPageStepAdd); }));
    menu_->addAction(makeAction(this, "&Softer", Qt::CTRL | Qt::Key_Down,
                                [volume] { volume->triggerAction(QSlider::SliderPageStepSub); }));
    menu_->addMenu(devices_);
    listDevices({});
    connect(menu_, &QMenu::aboutToShow, this, [this] {
        if (!names_.valid())
            names_ = std::async(std::launch::async, hostSoundDeviceNames);
    });
}

void SoundControls::refresh() {
    if (hasResult(names_))
        listDevices(names_.get());
}

void SoundControls::listDevices(const std::vector<std::string>& names) {
    QStringList choices{QString(), preferences_.device};
    for (const std::string& name : names)
        choices.append(QString::fromStdString(name));
    choices.removeDuplicates();

    devices_->clear();
    for (const QString& name : choices) {
        QAction* action = makeAction(
            devices_, name.isEmpty() ? "System default" : withoutMnemonics(name), {}, [this, name] {
                preferences_.device = name;
                for (QAction* other : devices_->actions())
                    other->setChecked(other->data() == name);
                onDeviceChanged();
            });
        action->setData(name);
        action->setCheckable(true);
        action->setChecked(name == preferences_.device);
        devices_->addAction(action);
    }
}

} // namespace tonebench::gui
