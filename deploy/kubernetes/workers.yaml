apiVersion: batch/v1
kind: Job
metadata:
  name: skerry-workers
spec:
  # With no `completions`, pods are replaced until one succeeds, so only a dismissed worker may
  # exit with 0. One that is evicted exits with 130, which does not count against the limit.
  parallelism: 8
  backoffLimit: 1000
  podFailurePolicy:
    rules:
      - action: Ignore
        onExitCodes:
          operator: In
          values: [130]
  template:
    metadata:
      labels:
        app.kubernetes.io/component: worker
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: worker
          image: skerry
          env:
            - name: SKERRY_TOKEN
              valueFrom:
                secretKeyRef:
                  name: skerry-token
                  key: token
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          args:
            - worker
            - --connect=skerry-coordinator:7117
            - --wait=10m
            - --fail-on-term
            - --log-format=json
          # A worker has as many slots as its CPU limit.
          resources:
            limits:
              cpu: "4"
              memory: 2Gi
