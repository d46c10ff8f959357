#include "gui/sound_controls.h"

#include "gui/icons.h"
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
    auto* mute = new QAction("&Mute", this);
    mute->setShortcut(Qt::CTRL | Qt::Key_M);
    mute->setCheckable(true);
    mute->setChecked(preferences.muted);
    mute->setIconVisibleInMenu(false);
    decorate(mute, iconOf(preferences.muted ? Glyph::Muted : Glyph::Sound), "Mute");
    connect(mute, &QAction::toggled, this, [this, mute](bool muted) {
        preferences_.muted = muted;
        mute->setIcon(iconOf(muted ? Glyph::Muted : Glyph::Sound));
        onLevelChanged();
    });
    auto* button = new QToolButton;
    button->setDefaultAction(mute);
    button->setAutoRaise(true);
    button->setFocusPolicy(Qt::TabFocus);

    auto* volume = new QSlider(Qt::Horizontal);
    volume->setAccessibleName("Volume");
    volume->setToolTip("Volume");
    volume->setRange(0, 100);
    volume->setValue(preferences.volumePercent);
    volume->setFixedWidth(110);
    connect(volume, &QSlider::valueChanged, this, [this](int percent) {
        preferences_.volumePercent = percent;
        onLevelChanged();
    });

    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 8, 0);
    row->addStretch();
    row->addWidget(button);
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
    if (names_.valid() && names_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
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
