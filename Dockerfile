FROM python:3.13-slim
WORKDIR /app
COPY requirements/run.txt requirements/
RUN pip install --no-cache-dir --no-deps -r requirements/run.txt
COPY . .
RUN pip install --no-cache-dir --no-deps --no-build-isolation . \
    && useradd --create-home fagoc && install -d -o fagoc /data
USER fagoc
WORKDIR /data
ENV FAGOC_DATA_DIR=/data NUMBA_CACHE_DIR=/data/kernels
EXPOSE 8000
ENTRYPOINT ["fagoc-timetable"]
CMD ["serve", "--host", "0.0.0.0"]
