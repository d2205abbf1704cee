"""The files of a pretrained encoder: in a folder, or downloaded by the client of the Hugging Face hub.

Only data is fetched and read: safetensors, and the JSON and text beside them. Code and pickles never are.
"""

import hashlib
import re
from pathlib import Path

import huggingface_hub as hub
from huggingface_hub import errors
from safetensors import SafetensorError, safe_open

from pgsolver.errors import PgsolverError, announce

_DATA = re.compile(r"[^/]*\.(?:json|txt|model)|model[^/]*\.safetensors")
_OF_THE_ENCODER = re.compile(r"\.\d+\.|embeddings")  # A task's head may be stored beside the layers.
_ONLY_SAFETENSORS = "has no weights in safetensors, and pgsolver never loads a pickle such as pytorch_model.bin"


def encoder_folder(name: str) -> Path:
    """The network is asked only if the files are not on this machine."""
    folder = Path(name).expanduser()
    if not folder.is_dir():
        if folder.is_absolute() or name.startswith((".", "~")):
            raise PgsolverError(f"the encoder's folder {name} is not there: say where it is with --set encoder=FOLDER")
        folder = _cached(name) or _downloaded(name)
    if not (folder / "config.json").is_file():
        raise PgsolverError(f"the encoder {name} has no config.json: give a folder that `save_pretrained` wrote")
    if not weight_files(folder):
        raise PgsolverError(f"the encoder {name} {_ONLY_SAFETENSORS}")
    return folder


def fingerprint(folder: Path) -> str:
    """A digest of some rows of every matrix. It is the same for a copy that is saved under other names or shards."""
    digests = []
    for path in weight_files(folder):
        try:
            with safe_open(path, "pt") as tensors:
                for name in filter(_OF_THE_ENCODER.search, tensors.keys()):
                    matrix = tensors.get_slice(name)
                    if len(shape := matrix.get_shape()) == 2 and name.endswith("weight"):
                        rows = (matrix[row : row + 1] for row in (0, shape[0] // 2, shape[0] - 1))
                        digests.append(hashlib.sha256(b"".join(row.float().numpy().tobytes() for row in rows)).digest())
        except (SafetensorError, OSError) as error:
            raise PgsolverError(f"cannot read the encoder's weights ({error}); copy them again", str(path)) from None
    return hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]


def cache_folder(name: str) -> Path:
    """For what is computed from an encoder. It lies beside the hub's own cache, so HF_HOME moves both."""
    try:
        return hub.cached_assets_path("pgsolver", name, "1")
    except (OSError, ValueError) as error:
        raise PgsolverError(f"cannot write to the cache ({error}): set HF_HOME to a folder of yours") from None


def weight_files(folder: Path) -> list[Path]:
    return sorted(folder.glob("model*.safetensors"))


def _cached(name: str) -> Path | None:
    """The configuration is downloaded last, so it shows that the rest is there; unless another program fetched it."""
    try:
        found = hub.try_to_load_from_cache(name, "config.json")
    except errors.HFValidationError:
        raise PgsolverError(f"the encoder {name!r} is neither a folder nor a name such as owner/model") from None
    return Path(found).parent if isinstance(found, str) and weight_files(Path(found).parent) else None


def _downloaded(name: str) -> Path:
    try:
        listed = hub.model_info(name).siblings or []
        files = sorted((each.rfilename for each in listed if _DATA.fullmatch(each.rfilename)), key="config.json".__eq__)
        if not any(file.endswith(".safetensors") for file in files):
            raise PgsolverError(f"the encoder {name} {_ONLY_SAFETENSORS}")
        size = sum(hub.get_hf_file_metadata(hub.hf_hub_url(name, file)).size or 0 for file in files)
        announce(f"Downloading the encoder {name}, {size / 1e6:,.0f} MB, to {hub.constants.HF_HUB_CACHE}, once.")
        return Path([hub.hf_hub_download(name, file) for file in files][-1]).parent
    except PgsolverError:
        raise
    except errors.RepositoryNotFoundError:
        raise PgsolverError(f"there is no folder {name}, and the hub has no open model of that name") from None
    except Exception as error:  # The client lets through the errors of whichever HTTP library it uses.
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        raise PgsolverError(
            f"the encoder {name} is not on this machine, and cannot be downloaded ({cause}). Run this once with a "
            f"network; or fetch it elsewhere with `hf download {name}`, and set HF_HOME to a copy of that cache"
        ) from None
