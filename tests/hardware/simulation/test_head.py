import mne
import numpy as np

from regrasp.hardware.simulation import head


def test_potentials_agree_with_the_sphere_model_of_mne():
    radius = 0.09
    rng = np.random.default_rng(0)
    positions = head.unit(rng.normal(size=(12, 3))) * rng.uniform(0.5, head.CORTEX_RADIUS, (12, 1))
    moments = head.unit(rng.normal(size=(12, 3)))
    labels = list(head.CAPS[32])
    electrodes = head.Head(32, np.zeros(3)).electrodes

    info = mne.create_info(labels, 256, "eeg")
    places = dict(zip(labels, radius * electrodes, strict=True))
    info.set_montage(mne.channels.make_dig_montage(places, coord_frame="head"))
    sphere = mne.make_sphere_model(
        (0, 0, 0),
        radius,
        relative_radii=(head.BRAIN_RADIUS, head.SKULL_RADIUS, 1),
        sigmas=(0.33, 0.33 * head.SKULL_CONDUCTIVITY, 0.33),
    )
    sources = mne.setup_volume_source_space(pos={"rr": radius * positions, "nn": moments})
    forward = mne.make_forward_solution(info, None, sources, sphere, meg=False)
    expected = (forward["sol"]["data"].reshape(32, 12, 3) * moments).sum(axis=2)

    ours = head.dipole_potentials(electrodes, positions, moments) / (4 * np.pi * 0.33 * radius**2)
    assert np.linalg.norm(ours - expected) < 0.03 * np.linalg.norm(expected)
