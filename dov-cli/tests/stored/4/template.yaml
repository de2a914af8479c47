Transform: AWS::Serverless-2016-10-31
Parameters:
  Stage: {Type: String, Default: test}
Resources:
  Audit:
    Type: AWS::Events::Rule
    Properties:
      EventPattern: &shop
        source: [!Sub "shop.${Stage}"]
  Billing:
    Type: AWS::Serverless::Function
    Properties:
      Events:
        Paid:
          Type: EventBridgeRule
          Properties:
            Pattern:
              <<: *shop
              detail:
                paid: [yes]
