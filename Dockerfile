# PyPI's torch brings its own CUDA libraries, so the host needs only the NVIDIA driver and container
# toolkit (docker run --gpus all). Without a GPU the same image runs on the CPU.
FROM python:3.11-slim

COPY . /src
RUN python -m venv /opt/xparse \
    && /opt/xparse/bin/pip install --no-cache-dir torch==2.13.0 \
    && /opt/xparse/bin/pip install --no-cache-dir '/src[sweeps]' \
    && useradd --create-home --uid 1000 xparse \
    && install -d -o xparse /work

ENV PATH=/opt/xparse/bin:$PATH NVIDIA_VISIBLE_DEVICES=all NVIDIA_DRIVER_CAPABILITIES=compute,utility
USER xparse
WORKDIR /work
ENTRYPOINT ["xparse"]
CMD ["--help"]
