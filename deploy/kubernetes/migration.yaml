# Run before each rollout: kubectl apply -f migration.yaml. The name carries the release, since a job runs once.
apiVersion: batch/v1
kind: Job
metadata:
  name: keelroom-migration-1-1-0
spec:
  backoffLimit: 4
  ttlSecondsAfterFinished: 86400
  template:
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: migrate
          image: keelroom:1.1.0
          command: [keelroom, migrate]
          envFrom:
            - secretRef: { name: keelroom }
          resources:
            requests: { cpu: 100m, memory: 128Mi }
            limits: { cpu: "1", memory: 256Mi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
