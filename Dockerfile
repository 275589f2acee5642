# PyPI's torch brings its own CUDA libraries, so the host needs only the NVIDIA driver and container
# toolkit (docker run --gpus all). Without a GPU the same image runs on the CPU.
FROM python:3.11-slim

# Triton compiles a launcher for its kernels at run time.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends gcc libc6-dev \
    && rm -rf /var/lib/apt/lists/*

COPY . /src
RUN python -m venv /opt/xparse \
    && /opt/xparse/bin/pip install --no-cache-dir torch==2.13.0 \
    && /opt/xparse/bin/pip install --no-cache-dir '/src[sweeps]' \
    && useradd --create-home --uid 1000 xparse \
    && install -d -o xparse /work \
    && install -d -m 1777 /cache

ENV PATH=/opt/xparse/bin:$PATH NVIDIA_VISIBLE_DEVICES=all NVIDIA_DRIVER_CAPABILITIES=compute,utility
# Stages, downloaded encoders and compiled code; mount a volume here to keep them.
ENV XDG_CACHE_HOME=/cache XPARSE_CACHE=/cache/xparse HF_HOME=/cache/huggingface \
    TRITON_CACHE_DIR=/cache/triton NUMBA_CACHE_DIR=/cache/numba
VOLUME /cache
USER xparse
WORKDIR /work
ENTRYPOINT ["xparse"]
CMD ["--help"]
