FROM python:3.11-slim

# For names in Chinese, Japanese, Korean, Arabic and other scripts, in PDF reports.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-core fonts-noto-cjk \
    && rm -r /var/lib/apt/lists/*
COPY requirements.txt /tmp/
RUN pip install --no-cache-dir -r /tmp/requirements.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source \
    && rm -r /tmp/source \
    && useradd --create-home --uid 10001 netprotect \
    && install -d -o netprotect -m 700 /data

USER netprotect
WORKDIR /data
# Generic code runs on any processor of the architecture, so a container never compiles.
ENV NETPROTECT_DATA_DIR=/data PYTHONUNBUFFERED=1 NUMBA_CPU_NAME=generic
RUN netprotect compile --quiet

EXPOSE 8000
CMD ["netprotect", "serve", "--host", "0.0.0.0"]
